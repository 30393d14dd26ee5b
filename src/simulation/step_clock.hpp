#pragma once

#include <span>
#include <vector>

namespace stillfilm {

/// Crosses a stretch of time in equal steps, which it halves on request and doubles again when all is well.
/// It counts in whole ticks, so a stretch ends exactly and halved steps line up with the original ones.
class StepClock {
 public:
  StepClock(double start, double largest_step);

  double time() const { return time_at(tick_); }
  /// Whether `t` is now or past, allowing for the round-off in sums of intervals.
  bool reached(double t) const { return t <= time() + slack(t); }
  /// Whether two times differ by no more than round-off.
  bool same(double a, double b) const;

  /// Starts a stretch that ends at `stop`, unless it is the present one.
  void aim_at(double stop);
  double step() const;
  double time_after_step() const { return time_at(tick_ + step_ticks()); }
  void tick();
  /// Returns false if the step is as short as it may get.
  bool halve();

  std::vector<double> save() const;
  /// Returns false, and changes nothing, if save() did not give these numbers.
  bool restore(std::span<const double> saved);

 private:
  static constexpr int most_halvings = 16;

  double slack(double t) const;
  long step_ticks() const { return 1L << (most_halvings - halvings_); }
  double time_at(long tick) const;

  double largest_step_;
  double start_;
  double stop_;
  long ticks_ = 0;
  long tick_ = 0;
  int halvings_ = 0;
  int good_steps_ = 0;
};

}  // namespace stillfilm
