#include "linalg/riccati/discrete_riccati.hpp"

#include "linalg/riccati/riccati.hpp"

namespace stillfilm {
namespace {

// Products of the fastest states' tiny entries would be denormal, and very slow.
void drop_tiny(Matrix& a) { a = (a.array().abs() < 1e-100).select(0, a); }

// After j doublings p is the covariance after 2^j readings, and a the filter's transition over them, so a
// vanishes only if the filter is stable.
Matrix steady_covariance(const FilterProblem& problem, const Monitor& monitor) {
  const Eigen::Index n = problem.transition.rows();
  Matrix a = problem.transition.transpose();
  Matrix g = problem.reading.transpose() * problem.reading;
  Matrix p = problem.disturbance;
  Matrix both(n, 2 * n);
  for (int doubling = 0; doubling < 50 && a.allFinite(); ++doubling) {
    monitor.throw_if_stopped();
    if (a.norm() < 1e-7) return p;
    drop_tiny(a);
    both << a, g;
    both = solve_real(Matrix::Identity(n, n) + g * p, std::move(both));
    const Matrix more_g = a * both.rightCols(n) * a.transpose();
    const Matrix more_p = a.transpose() * p * both.leftCols(n);
    g += (more_g + more_g.transpose()) / 2;
    p += (more_p + more_p.transpose()) / 2;
    a = a * both.leftCols(n);
  }
  throw NumericalError("the doubling iteration found no stable filter");
}

}  // namespace

FilterSolution solve_filter(const FilterProblem& problem, const Monitor& monitor) {
  const auto& [transition, reading, disturbance] = problem;
  if (transition.rows() == 0) return {Matrix(0, reading.rows())};
  const Matrix p = steady_covariance(problem, monitor);
  const Matrix seen = reading * p;
  const Matrix innovation = seen * reading.transpose() + Matrix::Identity(reading.rows(), reading.rows());
  FilterSolution solution{solve_real(innovation, seen).transpose()};
  const Matrix next = transition * (p - solution.gain * seen) * transition.transpose() + disturbance;
  solution.residual = (next - p).norm() / p.norm();
  require_small_residual(solution.residual, 1e-6, "the doubling iteration");
  return solution;
}

}  // namespace stillfilm
