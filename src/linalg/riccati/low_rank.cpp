// Several inputs: the iteration of radi.hpp from the start of low_rank_start.hpp, and the checks of its
// result.
#include "linalg/riccati/radi.hpp"
#include "linalg/riccati/shifts.hpp"

namespace stillfilm {
namespace {

/// Of the iteration's own bound on the residual, relative to ‖Q‖.
constexpr double low_rank_tolerance = 3e-9;

RadiIteration converged_iteration(const LowRankStart& start, double tolerance, const Monitor& monitor) {
  RadiIteration iteration(start);
  ShiftChooser shifts(start.poles, start.authority, tolerance);
  while (const auto shift = shifts.next(iteration.residuals())) {
    monitor.throw_if_stopped();
    monitor.progress("gain", shifts.progress());
    iteration.step(*shift);
  }
  return iteration;
}

/// A step costs the square of R's width, so many slow states are better solved for on their own first.
void narrow_the_residual(LowRankStart& start, double tolerance, const Monitor& monitor) {
  const bool is_wide = start.r.cols() > 2 * start.b.cols() + 8;
  if (!is_wide || 2 * start.slow_states.size() > start.poles.size()) return;
  const RadiIteration slow =
      converged_iteration(start.slow_part(), 0.1 * tolerance, {.stop_requested = monitor.stop_requested});
  start.start_slow_part_from(slow.slow_p(), slow.products());
}

/// (A* P + P A − K K* + Q) w in the problem's own states. Its norm estimates the residual's Frobenius norm
/// and, unlike the iteration's own bound, shows what round-off has done.
double probed_residual(const RiccatiProblem& problem, const LowRankStart& start,
                       const ComplexMatrix& products) {
  const Eigen::Index m = start.b.cols();
  ComplexVector error =
      start.poles.conjugate().cwiseProduct(products.col(m)) + products.col(m + 1) + start.q_probe;
  for (int i = 0; i < m; ++i) error -= products.col(i).dot(start.probes.col(0)).real() * products.col(i);
  return problem.from_modal(error.adjoint()).norm();
}

/// Of all solutions, only the stabilising one is positive semidefinite. P₀ is, and so is every iterate; this
/// tests that round-off has kept it so on the states that needed stabilising.
void require_positive(const Matrix& slow_p) {
  if (slow_p.size() == 0) return;
  const Vector scales =
      slow_p.diagonal().cwiseAbs().cwiseMax(1e-12 * slow_p.norm()).cwiseSqrt().cwiseInverse();
  const Matrix scaled = scales.asDiagonal() * slow_p * scales.asDiagonal();
  if (!(hermitian_eigensystem(scaled.cast<Complex>()).values[0].real() > -1e-10)) {
    throw NumericalError("the low-rank iteration did not stabilise");
  }
}

}  // namespace

RiccatiSolution solve_by_low_rank_iteration(const RiccatiProblem& problem, const Monitor& monitor) {
  LowRankStart start(problem);
  const double cost_norm = std::sqrt(2.0) * problem.cost_norm();
  narrow_the_residual(start, low_rank_tolerance * cost_norm, monitor);
  const RadiIteration iteration = converged_iteration(start, low_rank_tolerance * cost_norm, monitor);

  const ComplexMatrix products = iteration.products();
  const ComplexMatrix gain = problem.from_modal(products.leftCols(start.b.cols()).adjoint());
  const double effort_norm = (gain * gain.adjoint()).real().norm();
  const double residual = probed_residual(problem, start, products) / (cost_norm + effort_norm);
  require_small_residual(residual, 1e-7, "the low-rank iteration");
  require_positive(iteration.slow_p());
  return {gain.topRows(problem.inputs()) / (problem.with_conjugates ? std::sqrt(2.0) : 1.0), residual};
}

}  // namespace stillfilm
