// Shifts for the low-rank iteration. A pair (s, s*) multiplies the residual's factor along a closed-loop pole
// μ by
//
//     (μ − s) (μ − s*) / ((μ + s*) (μ + s)),
//
// so each shift is put near the pole that holds the most residual.
#pragma once

#include <optional>
#include <vector>

#include "linalg/dense.hpp"

namespace stillfilm {

class ShiftChooser {
 public:
  /// `authority` is how far the feedback would move each open-loop pole if it were alone and neutral.
  ShiftChooser(ComplexVector poles, Vector authority, double tolerance);

  /// Empty once the states' residuals add up to the tolerance. Throws NumericalError if they stop falling.
  std::optional<Complex> next(const Vector& residuals);
  /// From 0 to 1.
  double progress() const;

 private:
  void require_progress(double total);
  /// The closed-loop damping of a state, if no other shared the inputs.
  double lone_damping(Eigen::Index state) const;
  /// For when the last shift did little for the state it aimed at.
  Complex exploring_shift();
  Complex shift_near(Eigen::Index state, double damping) const;

  ComplexVector poles_;
  Vector authority_;
  std::vector<Eigen::Index> growing_;
  double tolerance_;
  double first_total_ = 0;
  double best_total_ = 0;
  int steps_ = 0;
  int best_step_ = 0;
  int misses_ = 0;
  Eigen::Index target_ = 0;
  double target_residual_ = 0;
};

}  // namespace stillfilm
