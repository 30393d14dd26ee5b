// The steady Kalman filter of a real system in discrete time,
//
//     x' = transition x + w,   y = reading x + v,   E[w wᵀ] = disturbance,   E[v vᵀ] = I,
//
// from the stabilising solution of P = Φ (P − L C P) Φᵀ + Q with L = P Cᵀ (C P Cᵀ + I)⁻¹.
#pragma once

#include "linalg/dense.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

struct FilterProblem {
  Matrix transition;
  Matrix reading;
  Matrix disturbance;
};

struct FilterSolution {
  /// L: the estimate moves by L (y − reading x) at each reading.
  Matrix gain;
  /// Of the Riccati equation, relative to P, in the Frobenius norm.
  double residual = 0;
};

/// By structure-preserving doubling, in O(n³) work. Every state that does not decay must be both disturbed
/// and seen. Throws NumericalError unless the filter is stable and the residual small.
FilterSolution solve_filter(const FilterProblem& problem, const Monitor& monitor = {});

}  // namespace stillfilm
