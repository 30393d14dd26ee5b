// The LQR problem of a rig as dense real matrices, for other people's solvers:
//
//     dx/dt = A x + B a,   readings − 1 = C x + D a,   cost = ∫ (xᵀ Q x + aᵀ R a) dt.
//
// In a box, each state of its plant (h − 1 first) is a field Σ_j x_j φ_j, and x lists one field after
// another. The φ_j are orthonormal over the domain: the constant, then cos(kx + lz) and sin(kx + lz) for each
// wave. Pumps that lag add their flows to the end of x, and a is then their commands. Between walls
// the φ_j are cos(kx) cos(lz) and sin(kx) cos(lz), with sin(lz) for the flow across the slope.
#pragma once

#include <vector>

#include "control/rig.hpp"
#include "linalg/dense.hpp"

namespace stillfilm {

struct RealSystem {
  Matrix a, b, c, d, q, r;
  Matrix basis = {};             ///< Column j is the Field of φ_j. A plate has none.
  std::vector<Mode> modes = {};  ///< Of each φ_j.
  /// On a plate: the same as b and d for h − 1 at the inlet, and the relative error of this small plant.
  Matrix inlet_b = {}, inlet_d = {};
  double error = 0;
};

/// R
Matrix effort_weights(const Rig& rig);

/// Of a box. With no point sensors all its grid is read. Throws InputError if the matrices would be too large
/// to be of use.
RealSystem real_system(const Rig& rig);

}  // namespace stillfilm
