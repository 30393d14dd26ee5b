#include "simulation/step_clock.hpp"

#include <algorithm>
#include <cmath>

namespace stillfilm {
namespace {

constexpr int steps_before_doubling = 16;
// Halving ends below both of these. A film that needs shorter steps is breaking down, and would only creep.
constexpr double shortest_step = 1e-3;
constexpr int fewest_halvings = 4;

}  // namespace

StepClock::StepClock(double start, double largest_step)
    : largest_step_(largest_step), start_(start), stop_(start) {}

double StepClock::slack(double t) const { return 1e-8 * largest_step_ + 1e-14 * std::abs(t); }

bool StepClock::same(double a, double b) const { return std::abs(a - b) <= slack(a); }

double StepClock::time_at(long tick) const {
  return tick == ticks_ ? stop_
                        : start_ + (stop_ - start_) * static_cast<double>(tick) / static_cast<double>(ticks_);
}

void StepClock::aim_at(double stop) {
  if (stop == stop_) return;
  start_ = time();
  stop_ = stop;
  tick_ = 0;
  ticks_ = std::lround(std::max(0.0, std::ceil((stop - start_ - slack(stop)) / largest_step_)))
           << most_halvings;
}

double StepClock::step() const {
  return (stop_ - start_) * static_cast<double>(step_ticks()) / static_cast<double>(ticks_);
}

void StepClock::tick() {
  tick_ += step_ticks();
  if (halvings_ > 0 && ++good_steps_ >= steps_before_doubling && tick_ % (2 * step_ticks()) == 0) {
    --halvings_;
    good_steps_ = 0;
  }
}

bool StepClock::halve() {
  if (halvings_ == most_halvings || (halvings_ >= fewest_halvings && step() < shortest_step)) return false;
  ++halvings_;
  good_steps_ = 0;
  return true;
}

std::vector<double> StepClock::save() const {
  return {start_,           stop_, static_cast<double>(ticks_), static_cast<double>(tick_), 1.0 * halvings_,
          1.0 * good_steps_};
}

bool StepClock::restore(std::span<const double> saved) {
  const auto within = [&](int i, double most) { return saved[i] >= 0 && saved[i] <= most; };
  if (saved.size() != 6 || !within(2, 0x1p62) || !within(3, saved[2]) || !within(4, most_halvings) ||
      !within(5, 1e9)) {
    return false;
  }
  start_ = saved[0];
  stop_ = saved[1];
  ticks_ = std::lround(saved[2]);
  tick_ = std::lround(saved[3]);
  halvings_ = static_cast<int>(saved[4]);
  good_steps_ = static_cast<int>(saved[5]);
  return true;
}

}  // namespace stillfilm
