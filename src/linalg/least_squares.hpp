// Nonlinear least squares, by MINPACK's Levenberg–Marquardt method.
#pragma once

#include <functional>

#include "linalg/dense.hpp"

namespace stillfilm {

struct LeastSquaresFit {
  Vector x, residuals;
  Matrix jacobian;  ///< At x.
};

/// The x near `start` with the least sum of squares. Derivatives are differences over `steps`, one for each
/// unknown. There must be no fewer residuals than unknowns. It passes on what `residuals` throws.
LeastSquaresFit least_squares(const std::function<Vector(const Vector&)>& residuals, Vector start,
                              const Vector& steps);

}  // namespace stillfilm
