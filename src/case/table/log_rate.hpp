// The rate of a log, as its notes state it and as its times show it.
#pragma once

#include <optional>
#include <vector>

#include "case/table/table.hpp"

namespace stillfilm {

/// From "# Measuring rate: 1 kHz", "Sample rate [Hz],100", "Delta_X" and the like.
struct StatedStep {
  double step = 0;  ///< The time between rows.
  /// Otherwise it is a bare number, as in "dt = 0.5", in the unit of the times.
  bool in_seconds = true;
  long line = 0;
  long rival_line = 0;          ///< Where another rate is stated, if it is.
  bool may_be_grouped = false;  ///< As "1,000 Hz".
};

std::optional<StatedStep> stated_step(const std::vector<TableSetting>& settings);

/// The spacing of some times in order.
struct TimeSpacing {
  explicit TimeSpacing(const std::vector<double>& times);

  /// Whether the times are whole intervals apart, but for jitter, and not all further than one.
  bool fits(double interval) const;

  std::vector<double> steps;
  double usual = 0;      ///< Without gaps. 0 if no time is later than the one before.
  double tick = 0;       ///< The usual step from one distinct time to the next.
  bool repeats = false;  ///< Many rows share a time, as the clock is coarser than the log.
};

}  // namespace stillfilm
