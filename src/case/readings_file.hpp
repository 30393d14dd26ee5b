// A table of measured heights, as loggers, spreadsheets and pandas write it. See docs/input-files.md.
#pragma once

#include <string>
#include <vector>

#include "physics/scales.hpp"

namespace stillfilm {

struct MeasuredHeights {
  double start = 0;  ///< The time of the first update; 0 if the file has no times.
  /// In film thicknesses, for each update in turn. A missing reading is NaN.
  std::vector<std::vector<double>> rows;
  std::vector<std::string> doubts;
};

/// Throws InputError, naming the line and the cause, rather than guess.
MeasuredHeights parse_readings(std::string_view bytes, const std::string& name, std::size_t sensors,
                               double interval, const Scales& scales);

}  // namespace stillfilm
