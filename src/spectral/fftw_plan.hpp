#pragma once

#include <memory>

#include "core/types.hpp"

struct fftw_plan_s;

namespace stillfilm {

/// A batch of unnormalised complex transforms. Plans are estimated, never timed, so that every process
/// rounds alike and a resumed run repeats an unbroken one bit for bit.
class FftwPlan {
 public:
  enum class Direction { to_modes, to_points };

  /// Element i of transform t is at i stride + t distance.
  struct Spacing {
    int stride;
    int distance;
  };

  FftwPlan(Direction direction, int size, int count, Spacing in, Spacing out);

  /// The arrays must be distinct and start on a cache line. Several threads may share a plan.
  void operator()(const Complex* in, Complex* out) const;

 private:
  std::shared_ptr<fftw_plan_s> plan_;
};

}  // namespace stillfilm
