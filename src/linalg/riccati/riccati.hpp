// The stabilising solution of the algebraic Riccati equation
//
//     A* P + P A − P B B* P + Q = 0,   u = −K x,   K = B* P,
//
// where A and Q are block diagonal, and u_i drives block j through one column of its b, times coupling(j, i).
#pragma once

#include <vector>

#include "linalg/riccati/subsystem.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

/// Every pole that does not decay must be within the inputs' reach.
struct RiccatiProblem {
  std::vector<const Subsystem*> blocks;
  ComplexMatrix coupling;
  /// The problem also holds the conjugate of each block, with the conjugate coupling, which makes it real.
  /// The gain on those blocks is the conjugate of that returned.
  bool with_conjugates = false;
  /// That column, for each input. Those that it does not list take the first.
  std::vector<int> drives = {};

  int inputs() const { return static_cast<int>(coupling.cols()); }
  /// The rows of B that belong to a block, from its b or its modal_b.
  ComplexMatrix driven(Eigen::Index block, const ComplexMatrix& b) const;
  int states() const;
  int poles() const;
  /// The Frobenius norm of Q, over `blocks` alone.
  double cost_norm() const;
  /// Takes rows that act on the blocks' modal states to rows that act on their own states.
  ComplexMatrix from_modal(const ComplexMatrix& rows) const;
};

struct RiccatiSolution {
  ComplexMatrix gain;
  /// ‖A* P + P A − P B B* P + Q‖ / (‖Q‖ + ‖K* K‖) in the Frobenius norm.
  double residual = 0;
};

/// The quickest of the methods below that passes its checks. Throws NumericalError if none does.
RiccatiSolution solve_riccati(const RiccatiProblem& problem, const Monitor& monitor = {});

// Each method throws NumericalError unless it finds the closed loop stable and the residual small.

/// For one input and no conjugates: O(n²) work.
RiccatiSolution solve_by_secular_equation(const RiccatiProblem& problem, const Monitor& monitor = {});
/// For m inputs: O(n m) memory, and O(n m²) work a step.
RiccatiSolution solve_by_low_rank_iteration(const RiccatiProblem& problem, const Monitor& monitor = {});
/// O(n³) work. It alone does not need the blocks' eigenvectors.
RiccatiSolution solve_by_schur_vectors(const RiccatiProblem& problem);

/// Throws NumericalError, naming `method`, unless `residual` is at most `limit`.
void require_small_residual(double residual, double limit, const char* method);

}  // namespace stillfilm
