// Zeros of a function that can only be evaluated, by Newton's method with differences for its derivatives.
#pragma once

#include <functional>
#include <optional>

#include "linalg/dense.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

/// It returns NaN where it is not defined.
using VectorFunction = std::function<Vector(const Vector&)>;

/// A column for each unknown.
Matrix jacobian(const VectorFunction& f, const Vector& x);

// Each of these improves `x`, and returns whether ‖f(x)‖ has come down to `tolerance`.

/// With factors of a Jacobian from nearby. It stops once they no longer serve, and counts its `steps`.
bool chord(const VectorFunction& f, const Lu<double>& factors, Vector& x, double tolerance, int& steps);

/// With dense Jacobians, each used for as long as it serves.
bool newton(const VectorFunction& f, Vector& x, double tolerance, const Monitor& monitor);

struct KrylovSettings {
  double tolerance;
  int most_evaluations;
  double difference = 1e-7;  ///< The length of the step over which f is differentiated.
};

/// With GMRES in place of a matrix. `f` must be preconditioned: its Jacobian should be near ±1.
bool newton_krylov(const VectorFunction& f, Vector& x, const KrylovSettings& settings,
                   const Monitor& monitor);

}  // namespace stillfilm
