// Laub's method. If the columns of [U; V] span the stable invariant subspace of the Hamiltonian
//
//     [  A   −B B* ]
//     [ −Q   −A*   ]
//
// then P = V U⁻¹. A large P loses digits in that division, which one step of Newton's method restores.
#include "linalg/lapack.hpp"
#include "linalg/riccati/lyapunov.hpp"
#include "linalg/riccati/riccati.hpp"

namespace stillfilm {
namespace {

struct DenseRiccati {
  ComplexMatrix a, b, q;
};

DenseRiccati assemble_dense(const RiccatiProblem& problem) {
  const int stored = problem.states();
  const int n = problem.with_conjugates ? 2 * stored : stored;
  DenseRiccati dense{ComplexMatrix::Zero(n, n), ComplexMatrix(n, problem.inputs()),
                     ComplexMatrix::Zero(n, n)};
  int at = 0;
  for (std::size_t j = 0; j < problem.blocks.size(); ++j) {
    const Subsystem& block = *problem.blocks[j];
    const int size = block.states();
    dense.a.block(at, at, size, size) = block.a;
    dense.q.block(at, at, size, size) = block.q;
    dense.b.middleRows(at, size) = problem.driven(j, block.b);
    at += size;
  }
  if (problem.with_conjugates) {
    dense.a.bottomRightCorner(stored, stored) = dense.a.topLeftCorner(stored, stored).conjugate();
    dense.q.bottomRightCorner(stored, stored) = dense.q.topLeftCorner(stored, stored).conjugate();
    dense.b.bottomRows(stored) = dense.b.topRows(stored).conjugate();
  }
  return dense;
}

ComplexMatrix stable_subspace(ComplexMatrix hamiltonian) {
  const int size = static_cast<int>(hamiltonian.rows());
  Vector scales(size);
  int first = 0;
  int last = 0;
  require_lapack_success(
      LAPACKE_zgebal(LAPACK_COL_MAJOR, 'S', size, hamiltonian.data(), size, &first, &last, scales.data()),
      "zgebal");
  ComplexVector values(size);
  ComplexMatrix vectors(size, size);
  int stable = 0;
  const auto is_stable = [](const Complex* value) -> lapack_logical { return value->real() < 0 ? 1 : 0; };
  require_lapack_success(LAPACKE_zgees(LAPACK_COL_MAJOR, 'V', 'S', is_stable, size, hamiltonian.data(), size,
                                       &stable, values.data(), vectors.data(), size),
                         "zgees");
  if (2 * stable != size) throw NumericalError("the Hamiltonian has eigenvalues on the imaginary axis");
  return scales.asDiagonal() * vectors.leftCols(stable);
}

/// A Hermitian P, and what it leaves of the equation.
struct RiccatiGuess {
  RiccatiGuess(const DenseRiccati& dense, const ComplexMatrix& rough)
      : p(0.5 * (rough + rough.adjoint())), gain(dense.b.adjoint() * p) {
    const ComplexMatrix effort = gain.adjoint() * gain;
    const ComplexMatrix drift = p * dense.a;
    remainder = drift + drift.adjoint() - effort + dense.q;
    residual = remainder.norm() / (dense.q.norm() + effort.norm());
  }

  ComplexMatrix p, gain, remainder;
  double residual;
};

RiccatiGuess newton_corrected(const DenseRiccati& dense, const RiccatiGuess& guess) {
  const auto [t, u] = schur_form(dense.a - dense.b * guess.gain);
  const ComplexMatrix step = adjoint_triangular_lyapunov(t, u.adjoint() * guess.remainder * u);
  const RiccatiGuess next(dense, guess.p + u * step * u.adjoint());
  return next.residual < guess.residual ? next : guess;
}

}  // namespace

RiccatiSolution solve_by_schur_vectors(const RiccatiProblem& problem) {
  const DenseRiccati dense = assemble_dense(problem);
  const auto& [a, b, q] = dense;
  const Eigen::Index n = a.rows();
  ComplexMatrix hamiltonian(2 * n, 2 * n);
  hamiltonian << a, -b * b.adjoint(), -q, -a.adjoint();
  const ComplexMatrix subspace = stable_subspace(std::move(hamiltonian));
  const RiccatiGuess best = newton_corrected(
      dense, {dense, solve(subspace.topRows(n).adjoint(), subspace.bottomRows(n).adjoint())});

  require_small_residual(best.residual, 1e-7, "the Schur method");
  if (!(eigenvalues(a - b * best.gain)[0].real() < -neutral_growth))
    throw NumericalError("the Schur method did not stabilise");
  return {best.gain.leftCols(problem.states()), best.residual};
}

}  // namespace stillfilm
