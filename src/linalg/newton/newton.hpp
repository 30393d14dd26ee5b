// Zeros of a function, by Newton's method.
#pragma once

#include <functional>
#include <optional>

#include "linalg/dense.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

/// It returns NaN where it is not defined.
using VectorFunction = std::function<Vector(const Vector&)>;

struct SmoothFunction {
  VectorFunction value;
  /// The derivative at a point, as a linear map. It serves until the next is taken.
  std::function<VectorFunction(const Vector&)> derivative;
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

// Each of these improves `x`, and returns whether ‖f(x)‖ has come down to `tolerance`.

/// With factors of a Jacobian from nearby. It stops once they no longer serve, and counts its `steps`.
bool chord(const VectorFunction& f, const Lu<double>& factors, Vector& x, double tolerance, int& steps);

/// With dense Jacobians, each used for as long as it serves.
bool newton(const SmoothFunction& f, Vector& x, double tolerance, const Monitor& monitor);

struct KrylovSettings {
  double tolerance;
  int most_evaluations;
};

/// With GMRES in place of a matrix. `f` must be preconditioned: its Jacobian should be near ±1.
bool newton_krylov(const SmoothFunction& f, Vector& x, const KrylovSettings& settings,
                   const Monitor& monitor);

}  // namespace stillfilm
