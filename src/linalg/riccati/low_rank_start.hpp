// A Riccati problem made real, diagonal and of low rank.
//
// Here a complex vector stands for the real one of its real and imaginary parts, so that X* Y means
// Re(X* Y), and the inputs are real. With P₀ the solution of A* P₀ + P₀ A + Q = 0 on each block that decays
// well, and zero on the others, the residual of P₀ is R J R* with few columns R and signs J.
#pragma once

#include <vector>

#include "linalg/riccati/riccati.hpp"

namespace stillfilm {

struct LowRankStart {
  LowRankStart() = default;
  explicit LowRankStart(const RiccatiProblem& problem);

  /// The problem of the slow states alone.
  LowRankStart slow_part() const;
  /// Makes P₀ on the slow states the solution `p` of slow_part(), with p [B, w, A w] = `products`. R then has
  /// two columns an input, however many states are slow.
  void start_slow_part_from(Matrix p, const ComplexMatrix& products);

  ComplexVector poles;
  ComplexMatrix b;
  ComplexMatrix k;  ///< P₀ B
  ComplexMatrix r;
  Vector signs;

  /// The squared norm of each modal state's row of `to_modal`, by which it counts in the residual.
  Vector weights;
  /// How far the inputs would move each pole if it were alone and neutral.
  Vector authority;
  /// The states of the blocks that do not decay well, and P₀ on them.
  std::vector<int> slow_states;
  Matrix slow_p;

  /// A random vector w and A w, on which the final P is tested; P₀ times both; and Q w.
  ComplexMatrix probes;
  ComplexMatrix p_probes;
  ComplexVector q_probe;
};

}  // namespace stillfilm
