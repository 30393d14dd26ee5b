#include "linalg/riccati/riccati.hpp"

#include <fmt/format.h>

#include <string>

namespace stillfilm {

ComplexMatrix RiccatiProblem::driven(Eigen::Index block, const ComplexMatrix& b) const {
  ComplexMatrix rows(b.rows(), inputs());
  for (int i = 0; i < inputs(); ++i)
    rows.col(i) = b.col(i < std::ssize(drives) ? drives[i] : 0) * coupling(block, i);
  return rows;
}

int RiccatiProblem::states() const {
  int total = 0;
  for (const Subsystem* block : blocks) total += block->states();
  return total;
}

int RiccatiProblem::poles() const {
  int total = 0;
  for (const Subsystem* block : blocks) total += static_cast<int>(block->poles.size());
  return total;
}

double RiccatiProblem::cost_norm() const {
  double total = 0;
  for (const Subsystem* block : blocks) total += block->q.squaredNorm();
  return std::sqrt(total);
}

ComplexMatrix RiccatiProblem::from_modal(const ComplexMatrix& rows) const {
  ComplexMatrix result(rows.rows(), states());
  Eigen::Index pole = 0;
  Eigen::Index state = 0;
  for (const Subsystem* block : blocks) {
    result.middleCols(state, block->states()) =
        rows.middleCols(pole, block->poles.size()).lazyProduct(block->to_modal);
    pole += block->poles.size();
    state += block->states();
  }
  return result;
}

void require_small_residual(double residual, double limit, const char* method) {
  if (!(residual <= limit))
    throw NumericalError(fmt::format("{} left a residual of {:.1e}", method, residual));
}

RiccatiSolution solve_riccati(const RiccatiProblem& problem, const Monitor& monitor) {
  if (problem.poles() == 0) return {ComplexMatrix::Zero(problem.inputs(), problem.states()), 0};
  constexpr int largest_dense_problem = 1000;  // About half a minute.
  const bool is_small = problem.states() * (problem.with_conjugates ? 2 : 1) <= largest_dense_problem;
  std::string failures;
  RiccatiSolution solution;
  const auto succeeds = [&](const auto& method) {
    try {
      solution = method();
      return true;
    } catch (const NumericalError& error) {
      failures += (failures.empty() ? "" : "; ") + std::string(error.what());
      return false;
    }
  };
  const bool one_input = problem.inputs() == 1 && !problem.with_conjugates;
  if (one_input && succeeds([&] { return solve_by_secular_equation(problem, monitor); })) return solution;
  if (succeeds([&] { return solve_by_low_rank_iteration(problem, monitor); })) return solution;
  if (is_small && succeeds([&] { return solve_by_schur_vectors(problem); })) return solution;
  throw NumericalError("the Riccati equation was not solved (" + failures + ")");
}

}  // namespace stillfilm
