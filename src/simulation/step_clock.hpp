#pragma once

#include <algorithm>
#include <cmath>

namespace stillfilm {

/// The time, and the steps that land on the next stop exactly.
class StepClock {
 public:
  StepClock(double start, double longest_step) : time_(start), longest_step_(longest_step) {}

  double time() const { return time_; }
  void set(double time) { time_ = time; }
  /// Whether `t` is now or past, allowing for the round-off in sums of intervals.
  bool reached(double t) const { return t <= time_ + slack(t); }
  /// Whether two times differ by no more than round-off.
  bool same(double a, double b) const { return std::abs(a - b) <= slack(a); }

  /// The end of the first of some equal steps to `stop`, each of about `wanted` or less.
  double next(double stop, double wanted) const {
    const double steps = std::ceil((stop - time_ - slack(stop)) / std::min(1.1 * wanted, longest_step_));
    return steps <= 1 ? stop : time_ + (stop - time_) / steps;
  }

 private:
  double slack(double t) const { return 1e-8 * std::min(longest_step_, 0.1) + 1e-14 * std::abs(t); }

  double time_;
  double longest_step_;
};

}  // namespace stillfilm
