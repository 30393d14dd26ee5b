#include "control/sensors/timing.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <cmath>

#include "control/controller_model.hpp"

namespace stillfilm {

Timing timing_of(const Case& c) {
  const double interval = c.sensors.interval > 0 ? c.sensors.interval : c.simulation.dt;
  const double intervals = c.sensors.delay / interval;
  if (intervals > longest_delay) {
    throw InputError(fmt::format("sensors.delay = {}: must be at most {} times the {} between readings",
                                 c.sensors.delay, longest_delay, interval));
  }
  // Ticks may cut the simulation's steps to a tenth.
  const int steps = static_cast<int>(std::clamp(std::ceil(interval / c.simulation.dt - 1e-9), 1.0, 1e5));
  for (int ticks = 1; ticks <= 10 * steps; ++ticks) {
    const double delay_ticks = intervals * ticks;
    if (std::abs(delay_ticks - std::round(delay_ticks)) < 1e-6)
      return {interval, ticks, std::lround(delay_ticks)};
  }
  return {interval, steps, std::lround(std::ceil(intervals * steps))};
}

}  // namespace stillfilm
