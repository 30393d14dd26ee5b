// What a rig read and commanded, at even times.
#pragma once

#include <vector>

#include "linalg/dense.hpp"

namespace stillfilm {

/// Row n of the commands was given once row n of the readings had arrived, and held until the next.
struct Recording {
  double interval = 1;
  Matrix readings;  ///< A column for each sensor: h − 1, or NaN where a reading is missing.
  Matrix commands;  ///< A column for each actuator.
  double start = 0;

  long rows() const { return readings.rows(); }
  /// At a longer interval. A reading is the mean about its time, and a command the mean until the next.
  Recording thinned(double longer) const;
};

/// level + slope × (row − middle row)
struct StraightLine {
  double level = NAN, slope = 0;
};

/// One sensor's readings, less their straight line, and with no gaps.
struct WholeSignal {
  Vector values;
  StraightLine line;
  std::vector<bool> guessed;  ///< Where a reading was missing.
  std::vector<bool> lost;     ///< Where so many in a row were that the guess is worthless.
};

/// Gaps get the values that the signal's own autoregression finds likeliest.
WholeSignal made_whole(const Vector& readings);

}  // namespace stillfilm
