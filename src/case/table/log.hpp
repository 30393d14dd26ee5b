// The schema of a log: heights against time, as loggers, spreadsheets and pandas write them. A log of any
// length is read in the same memory. See docs/input-files.md.
#pragma once

#include <functional>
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
};

/// Gets each update in turn, in film units. A missing reading is NaN.
using LogUpdate = std::function<void(double time, std::span<const double> heights)>;

/// How a log was read.
struct LogAccount {
  std::string time;                  ///< What was taken for it, as in `column 1 ("t"), in s`.
  std::vector<std::string> sensors;  ///< The same for each sensor.
  long rows = 0, updates = 0;
  long missing = 0;     ///< Readings of the updates.
  double row_step = 0;  ///< The usual time between rows.
  bool averaged = false;
  std::vector<std::string> doubts;
};

/// Throws InputError, naming the line and the cause, rather than guess. That may be after some updates.
LogAccount read_log(ByteSource source, const std::string& name, const LogUse& use, const LogUpdate& update);

}  // namespace stillfilm
