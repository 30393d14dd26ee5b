// What probes at fixed places saw of a run's waves, whatever `output.interval` is.
#pragma once

#include <deque>

#include "physics/observation.hpp"
#include "solvers/stepping/named_arrays.hpp"
#include "spectral/transform.hpp"

namespace stillfilm {

struct ProbePlan {
  std::vector<double> x;  ///< Empty for none.
  double interval = 1;    ///< The least between two readings.
};

class ProbeLog {
 public:
  /// h − 1 and q − 2/3 at z = 0, and the extremes of h − 1 across the slope.
  enum Quantity { height, flux, highest, lowest };

  ProbeLog(const FourierGrid& grid, ProbePlan plan);

  /// The film after each step. It forgets the readings before `keep_from`, and the oldest of too many.
  void add(double time, Observation& film, double keep_from);

  const ProbePlan& plan() const { return plan_; }
  /// Those of the ends of steps, so they are not evenly spaced.
  std::vector<double> times() const;
  std::vector<double> values(Quantity quantity, int probe) const;

  /// Adds "probes", with a row for each reading. Checkpoints before version 5 have none.
  void save(NamedArrays& arrays) const;
  void restore(const NamedArrays& arrays);

 private:
  int quantities() const { return shown_.nz() > 1 ? 4 : 2; }
  std::vector<double> column(std::size_t index) const;

  ProbePlan plan_;
  FourierGrid shown_;
  std::optional<Transform> transform_;
  std::deque<std::vector<double>> rows_;  // The time, and then the quantities of each probe.
};

}  // namespace stillfilm
