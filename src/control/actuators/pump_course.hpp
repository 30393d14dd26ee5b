// One pump through one step, exactly. Its target is linear in time. A rate limit makes that two straight
// pieces, which the flow follows with its lag.
#pragma once

#include <algorithm>
#include <array>
#include <cmath>

namespace stillfilm {

struct PumpDrive {
  double target, slope;
  double rate, lag;

  /// The time until a command that is held back at `slewed` meets the target; infinite if it never does.
  double catching_up(double slewed) const {
    const double gap = target - slewed, gain = std::copysign(rate, gap) - slope;
    return gap == 0 ? 0 : gain * gap > 0 ? gap / gain : HUGE_VAL;
  }
};

class PumpCourse {
 public:
  PumpCourse(const PumpDrive& drive, double first_flow, double first_slewed, double dt)
      : flow(first_flow), slewed(first_slewed), first_(first_flow), dt_(dt) {
    const double caught = std::min(dt, drive.catching_up(slewed));
    if (caught > 0) follow(0, caught, std::copysign(drive.rate, drive.target - slewed), drive.lag);
    if (caught == dt) return;
    slewed = drive.target + drive.slope * caught;
    follow(caught, dt - caught, std::clamp(drive.slope, -drive.rate, drive.rate), drive.lag);
    if (std::abs(drive.slope) <= drive.rate) slewed = drive.target + drive.slope * dt;
    if (drive.lag == 0) flow = slewed;
  }

  /// The coefficients of the cubic that has the same ends, and the same first two moments.
  std::array<double, 4> cubic() const {
    // It is first + rise s + s (1 − s) (a + b s).
    const double rise = flow - first_;
    const double bulge = integral_ / dt_ - first_ - rise / 2,
                 lean = moment_ / (dt_ * dt_) - first_ / 2 - rise / 3;
    const double a = 36 * bulge - 60 * lean, b = 120 * lean - 60 * bulge;
    return {first_, rise + a, 2 * (b - a), -6 * b};
  }

  double flow, slewed;  ///< At the end.
  double square = 0;    ///< The integral of the flow's.

 private:
  // The flow is level + slope t + gap exp(−t / lag).
  void follow(double from, double span, double slope, double lag) {
    const double level = slewed - slope * lag, gap = lag > 0 ? flow - level : 0;
    const double fall = lag > 0 ? -std::expm1(-span / lag) : 1, rise = slope * span;
    const double fading = lag * fall, late_fading = lag * (fading - span * (1 - fall));
    const double integral = span * (level + rise / 2) + gap * fading;
    integral_ += integral;
    moment_ += from * integral + span * span * (level / 2 + rise / 3) + gap * late_fading;
    square += span * (level * level + level * rise + rise * rise / 3) +
              gap * (2 * (level * fading + slope * late_fading) + gap * fading * (1 - fall / 2));
    // A gap that has all but closed would end among the denormal numbers.
    flow = level + rise + (std::abs(gap) > 1e-100 ? gap * (1 - fall) : 0);
    slewed += rise;
  }

  double first_, dt_;
  double integral_ = 0, moment_ = 0;
};

}  // namespace stillfilm
