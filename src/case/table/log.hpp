// The schema of a log: heights and commands against time, as loggers, spreadsheets and pandas write them. A
// log of any length is read in the same memory. See docs/input-files.md.
#pragma once

#include <functional>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "case/text_stream.hpp"
#include "physics/scales.hpp"

namespace stillfilm {

/// What a log is read for.
struct LogUse {
  std::size_t sensors = 1;
  double interval = 1;  ///< Between updates.
  Scales scales;
  std::vector<Measure> commands = {};  ///< If there are any, the columns a1, a2, … are read too.
  bool slopes = false;  ///< Whether the sensors read slopes. They are then passed on as 1 + slope.
  /// If it is given, each row is an update, unless they come faster than this. `interval` then only helps to
  /// tell the unit of the times.
  std::optional<double> finest = {};
};

/// Gets each update in turn, in film units: the heights, and then any commands. What is missing is NaN.
using LogUpdate = std::function<void(double time, std::span<const double> heights)>;

/// How a log was read.
struct LogAccount {
  std::string time;                  ///< What was taken for it, as in `column 1 ("t"), in s`.
  std::vector<std::string> sensors;  ///< The same for each sensor.
  long rows = 0, updates = 0;
  long missing = 0;     ///< Readings of the updates.
  double row_step = 0;  ///< The usual time between rows.
  double interval = 0;  ///< Between updates, by the log's own clock.
  bool averaged = false, has_commands = false;
  std::vector<std::string> doubts;
};

/// Throws InputError, naming the line and the cause, rather than guess. That may be after some updates.
LogAccount read_log(ByteSource source, const std::string& name, const LogUse& use, const LogUpdate& update);

}  // namespace stillfilm
