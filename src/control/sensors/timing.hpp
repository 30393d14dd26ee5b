// When a simulated controller reads and acts. It acts at the multiples of `interval`, on readings taken
// `delay` earlier. The simulation shows it the film at every tick, which divides both.
#pragma once

#include "stillfilm/case.hpp"

namespace stillfilm {

struct Timing {
  double interval;
  int ticks_per_interval;
  long delay_ticks;

  double tick() const { return interval / ticks_per_interval; }
  double delay() const { return static_cast<double>(delay_ticks) * interval / ticks_per_interval; }
};

/// A delay that no reasonable tick divides is rounded up by less than `simulation.dt`. Throws InputError if
/// it is longer than longest_delay intervals.
Timing timing_of(const Case& c);

}  // namespace stillfilm
