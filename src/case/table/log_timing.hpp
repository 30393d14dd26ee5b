// The unit and the rate of a log's times, settled from its first rows.
#pragma once

#include <optional>
#include <string>

#include "case/table/log.hpp"
#include "case/table/log_clock.hpp"
#include "case/table/log_rate.hpp"

namespace stillfilm {

struct LogTiming {
  LogClock clock;
  double unit = 1;        ///< Of the clock, in film units.
  double start = 0;       ///< The time of the first row.
  double row_step = 0;    ///< The usual time between rows.
  double interval = 0;    ///< Between updates.
  bool averaged = false;  ///< The rows come faster than the updates.
  std::string source;     ///< In words.
};

/// Throws InputError if the unit is in doubt, or the log is slower than the updates.
LogTiming find_log_timing(Table& table, const LogColumns& columns, const std::optional<StatedStep>& stated,
                          const LogUse& use, bool heights_have_unit);

}  // namespace stillfilm
