// A Schedule as a function of time. It is 0 before t = 0 and before its first row, and keeps its last row.
#pragma once

#include <span>

#include "stillfilm/law.hpp"

namespace stillfilm {

/// The amplitudes just after `time`, and their rates of change. A row within round-off counts as reached.
void read_schedule(const Schedule& schedule, double time, std::span<double> amplitudes,
                   std::span<double> slopes);

/// The first time after this one at which it has a corner or a jump; infinite if there is none.
double next_corner(const Schedule& schedule, double time);
bool has_corner_at(const Schedule& schedule, double time);

/// With each amplitude kept within its bounds, and a row wherever one meets them.
Schedule clipped(const Schedule& schedule, std::span<const double> lowest, std::span<const double> highest);

}  // namespace stillfilm
