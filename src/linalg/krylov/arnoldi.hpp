// The eigenvalues of largest modulus of a real linear map that can only be applied, by Arnoldi's method.
// Library solvers wait for every eigenvalue that is asked for. Here only the first must converge, and the
// others come with whatever residual they have by then.
#pragma once

#include <functional>
#include <vector>

#include "linalg/dense.hpp"

namespace stillfilm {

struct RitzPair {
  Complex value;
  ComplexVector vector;
  /// ‖A vector − value vector‖ / |value|, with ‖vector‖ = 1.
  double residual;
};

struct ArnoldiSettings {
  int most_vectors;
  /// It stops early once the first pair's residual is this small.
  double tolerance;
  int most_pairs;
};

/// By falling modulus, with one of each conjugate pair. `apply` maps a vector in place.
std::vector<RitzPair> arnoldi(const std::function<void(Vector&)>& apply, const Vector& start,
                              const ArnoldiSettings& settings);

}  // namespace stillfilm
