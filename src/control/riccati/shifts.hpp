// Shifts for the low-rank iteration. A pair (s, s*) multiplies the residual's factor along a closed-loop pole
// μ by
//
//     (μ − s) (μ − s*) / ((μ + s*) (μ + s)),
//
// so each shift is put near the pole that holds the most residual.
#pragma once

#include <optional>

#include "numerics/dense.hpp"

namespace stillfilm {

class ShiftChooser {
 public:
  /// `authority` is how far the feedback would move each open-loop pole if it were alone and neutral.
  ShiftChooser(const ComplexVector& poles, const Vector& authority, double tolerance);

  /// Empty once the states' residuals add up to the tolerance. Throws NumericalError if they stop falling.
  std::optional<Complex> next(const Vector& residuals);
  /// From 0 to 1.
  double progress() const { return progress_; }

 private:
  Vector open_damping_;
  Vector damping_;  // Estimated, in closed loop.
  Vector frequency_;
  double tolerance_;
  double first_total_ = 0;
  double best_total_ = 0;
  int steps_ = 0;
  int steps_since_best_ = 0;
  double progress_ = 0;
};

}  // namespace stillfilm
