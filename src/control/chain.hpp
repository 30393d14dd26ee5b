#pragma once

#include <optional>
#include <span>
#include <vector>

#include "physics/observation.hpp"

namespace stillfilm {

/// A feedback law as a simulation sees it. Control starts at t = 0.
///
/// A continuous law (interval 0) has no memory. From t = 0 it is shown the film extrapolated to the end of
/// each step, perhaps more than once. A sampled law is shown the film itself, once at each multiple of its
/// interval from −warm_up on, and its amplitudes are held until the next; those before t = 0 are ignored.
class Feedback {
 public:
  virtual ~Feedback() = default;

  /// Must not allocate. The simulation clips the amplitudes to `actuators.limit`.
  virtual void respond(double time, Observation& film, std::span<double> amplitudes) = 0;

  virtual double interval() const { return 0; }
  virtual double warm_up() const { return 0; }
  /// The rms error of the law's estimate of h at its last reading, if it makes one.
  virtual std::optional<double> estimation_error() const { return std::nullopt; }
  /// All that the law remembers, for checkpoints.
  virtual std::vector<double> memory() const { return {}; }
  virtual void restore(std::span<const double> /*memory*/) {}
};

}  // namespace stillfilm
