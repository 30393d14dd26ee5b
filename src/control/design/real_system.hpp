// The LQR problem of a rig as dense real matrices, for other people's solvers:
//
//     dx/dt = A x + B a,   cost = ∫ (xᵀ Q x + aᵀ R a) dt.
//
// Each state of its plant (h − 1 first) is a field Σ_j x_j φ_j, and x lists one field after another.
// The φ_j are orthonormal over the domain: the constant, then cos(kx + lz) and sin(kx + lz) for each wave.
// Pumps that lag add their flows to the end of x, and a is then their commands.
#pragma once

#include <vector>

#include "control/rig.hpp"
#include "linalg/dense.hpp"

namespace stillfilm {

struct RealSystem {
  Matrix a, b;
  Vector q_diagonal, r_diagonal;
  Matrix basis;             ///< Column j is the Field of φ_j.
  std::vector<Mode> modes;  ///< Of each φ_j.
};

/// Throws InputError if the matrices would be too large to be of use.
RealSystem real_system(const Rig& rig);

}  // namespace stillfilm
