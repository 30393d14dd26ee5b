// When a law reads and acts. It acts at the multiples of `interval`, on readings taken `delay` earlier. A
// tick divides both, and a simulation shows it the film at those ticks at which it reads or acts.
#pragma once

#include <algorithm>
#include <cmath>

#include "core/types.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

/// The longest delay, in intervals. An update costs in proportion to it.
inline constexpr int longest_delay = 1000;

struct Timing {
  double interval = 0;  ///< 0 for a law that acts continuously.
  double delay = 0;
  int ticks_per_interval = 1;

  bool sampled() const { return interval > 0; }
  double tick() const { return interval / ticks_per_interval; }
  /// The first tick from this one on at which a reading is taken, or one arrives.
  long busy_tick(long from) const {
    const auto wait = [&](long ticks) {
      return (ticks_per_interval - ticks % ticks_per_interval) % ticks_per_interval;
    };
    return from + std::min(wait(from), wait(from + std::lround(delay / tick())));
  }
  /// For commands that act so much later. They might as well have been made from older readings.
  Timing later_by(double dead_time) const { return {interval, delay + dead_time, ticks_per_interval}; }
  /// The delay in intervals, rounded up.
  int delayed_updates() const { return sampled() ? static_cast<int>(std::ceil(delay / interval - 1e-9)) : 0; }
  /// The time from a reading to the first update at or after it.
  double reading_to_update() const {
    return delayed_updates() == 0 ? 0 : std::min(interval, delay - (delayed_updates() - 1) * interval);
  }
};

/// An `interval` of 0 becomes the time `step`. A delay that no reasonable tick divides is rounded up by less
/// than a step. Throws InputError if it is longer than longest_delay intervals.
Timing sampled_timing(double interval, double delay, double step);
void warn_of_rounded_delay(const Timing& timing, double asked, const Monitor& monitor);

}  // namespace stillfilm
