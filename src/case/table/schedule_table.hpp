// The schema of a schedule: a time, and an amplitude for each actuator. See docs/input-files.md.
#pragma once

#include <string>
#include <string_view>

#include "physics/scales.hpp"
#include "stillfilm/case.hpp"

namespace stillfilm {

struct ScheduleTable {
  Schedule schedule;  ///< In film units.
  bool with_units = false;
};

/// The table in the `bytes` of the file `name`, for amplitudes of these measures. Throws InputError, naming
/// the line and the cause, rather than guess.
ScheduleTable parse_schedule(std::string_view bytes, const std::string& name,
                             const std::vector<Measure>& measures, const Scales& scales);

}  // namespace stillfilm
