// Zeros of a function, by Newton's method.
#pragma once

#include <functional>
#include <optional>

#include "linalg/dense.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

/// It returns NaN where it is not defined.
using VectorFunction = std::function<Vector(const Vector&)>;

/// A map near the inverse of the leading `size` rows and columns of a matrix.
struct RoughInverse {
  Eigen::Index size;
  VectorFunction apply;
};

/// The same for the whole of a matrix with a few more rows and columns. Of `matrix`, only those are used.
RoughInverse bordered(const RoughInverse& core, const VectorFunction& matrix, Eigen::Index size);

struct SmoothFunction {
  VectorFunction value;
  /// The derivative at a point, as a linear map.
  std::function<VectorFunction(const Vector&)> derivative;
  /// Of that derivative, for a function that is too large for a dense one.
  std::function<RoughInverse(const Vector&)> rough_inverse = {};
};

/// For a function that is linear but for a constant.
SmoothFunction affine(const VectorFunction& f);
/// With one more value, which is normal · x − level.
SmoothFunction with_condition(const SmoothFunction& f, const Vector& normal, double level);
/// Of all the unknowns but the last, which is held.
SmoothFunction with_last_held(const SmoothFunction& f, double last);

inline Vector appended(const Vector& x, double last) { return (Vector(x.size() + 1) << x, last).finished(); }

/// A column for each unknown.
Matrix jacobian(const SmoothFunction& f, const Vector& x);

/// Solves with the derivative at one point: by dense factors, or by GMRES if there is a rough inverse.
class JacobianSolver {
 public:
  /// Throws NumericalError if the derivative is singular.
  JacobianSolver(const SmoothFunction& f, const Vector& x);
  /// Empty if it is.
  static std::optional<JacobianSolver> at(const SmoothFunction& f, const Vector& x);
  /// GMRES leaves this share of the error.
  Vector solve(const Vector& b, double share = 0.02) const;

 private:
  std::optional<Lu<double>> factors_;
  VectorFunction slope_, rough_;
};

// Each of these improves `x`, and returns whether ‖f(x)‖ has come down to `tolerance`.

/// With factors of a Jacobian from nearby. It stops once they no longer serve, and counts its `steps`.
bool chord(const VectorFunction& f, const JacobianSolver& factors, Vector& x, double tolerance, int& steps);

/// Each Jacobian is used for as long as it serves.
bool newton(const SmoothFunction& f, Vector& x, double tolerance, const Monitor& monitor);

struct KrylovSettings {
  double tolerance;
  int most_evaluations;
};

/// With GMRES in place of a matrix. `f` must be preconditioned: its Jacobian should be near ±1.
bool newton_krylov(const SmoothFunction& f, Vector& x, const KrylovSettings& settings,
                   const Monitor& monitor);

}  // namespace stillfilm
