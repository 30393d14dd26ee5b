#include "control/sensors/timing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "core/exponential.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {

Timing sampled_timing(double interval, double delay, double step) {
  if (interval == 0) interval = step;
  const double intervals = delay / interval;
  if (intervals > longest_delay) {
    throw InputError(fmt::format("sensors.delay = {}: must be at most {} times the {} between readings",
                                 delay, longest_delay, interval));
  }
  // Checkpoints count in ticks, so a case must always get the same.
  const int steps = static_cast<int>(std::clamp(std::ceil(interval / step - 1e-9), 1.0, 1e5));
  for (int ticks = 1; ticks <= 10 * steps; ++ticks) {
    const double delay_ticks = intervals * ticks;
    if (std::abs(delay_ticks - std::round(delay_ticks)) < 1e-6)
      return {interval, std::round(delay_ticks) * interval / ticks, ticks};
  }
  return {interval, std::ceil(intervals * steps) * interval / steps, steps};
}

void warn_of_rounded_delay(const Timing& timing, double asked, const Monitor& monitor) {
  if (std::abs(timing.delay - asked) <= 1e-5 * timing.interval) return;
  monitor.warn(fmt::format("sensors.delay = {} is rounded up to {:.6g}, a whole number of time steps", asked,
                           timing.delay));
}

}  // namespace stillfilm
