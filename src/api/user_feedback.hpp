// Between the simulation's spectra and the fields that a user's own law reads.
#pragma once

#include <memory>
#include <optional>

#include "control/chain.hpp"
#include "spectral/point_series.hpp"
#include "spectral/transform.hpp"
#include "stillfilm/law.hpp"

namespace stillfilm {

class SurfaceReader {
 public:
  explicit SurfaceReader(const Case& c);

  /// Valid until the next call. The noise depends only on `sensors.seed` and `time`, so it needs no memory.
  Surface read(double time, Observation& film);

 private:
  double noise_;
  std::uint64_t seed_;
  Transform transform_;
  std::optional<PointSeries> sensors_;
  std::vector<double> h_, q_, readings_;
};

/// Null for an empty `law`.
std::unique_ptr<Feedback> user_feedback(const Case& c, FeedbackLaw law);

}  // namespace stillfilm
