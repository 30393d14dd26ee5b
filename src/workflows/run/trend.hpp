// The sizes of a run's waves at times of its own, so that its verdict does not depend on `output.interval`.
#pragma once

#include <vector>

#include "simulation/simulation.hpp"

namespace stillfilm {

/// Its times are 1 apart, but closer soon after the start and after t = 0, so that a short run has some too.
/// They do not depend on the end, so a run that is resumed with a later one is judged like a straight one.
class Trend {
 public:
  /// The film at the start, and then after each step. Times in between are interpolated.
  void add(const Sample& now);
  /// The last is the newest film. Those before it are evenly spaced, from t = 0 on if control has begun.
  std::vector<Sample> series() const;

  /// Adds "trend", with a row for each time and one for the newest film.
  void save(NamedArrays& arrays) const;
  /// Checkpoints before version 3 have no trend, and their `outputs` stand in for it.
  void restore(const NamedArrays& arrays, const std::vector<Sample>& outputs);

 private:
  double origin(bool controlled) const;
  double time_after(double time) const;

  std::vector<Sample> samples_;
  Sample newest_;
};

}  // namespace stillfilm
