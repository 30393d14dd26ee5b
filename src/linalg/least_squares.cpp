#include "linalg/least_squares.hpp"

#include <cminpack.h>

#include <exception>

#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

struct SquaresProblem {
  const std::function<Vector(const Vector&)>& residuals;
  const Vector& steps;
  std::exception_ptr failure = nullptr;

  Matrix jacobian(const Vector& x, const Vector& there) const {
    Matrix slopes(there.size(), x.size());
    for (long i = 0; i < x.size(); ++i)
      slopes.col(i) = (residuals(x + steps[i] * Vector::Unit(x.size(), i)) - there) / steps[i];
    return slopes;
  }
};

// No exception may pass through the library.
int evaluate_squares(void* data, int count, int unknowns, const double* x, double* values, double* slopes,
                     int /*stride*/, int wanted) {
  auto& problem = *static_cast<SquaresProblem*>(data);
  try {
    const Vector at = Vector::Map(x, unknowns);
    if (wanted == 1) Vector::Map(values, count) = problem.residuals(at);
    if (wanted == 2) Matrix::Map(slopes, count, unknowns) = problem.jacobian(at, Vector::Map(values, count));
    return 0;
  } catch (...) {
    problem.failure = std::current_exception();
    return -1;
  }
}

}  // namespace

LeastSquaresFit least_squares(const std::function<Vector(const Vector&)>& residuals, Vector start,
                              const Vector& steps) {
  LeastSquaresFit fit{.x = std::move(start)};
  fit.residuals = residuals(fit.x);
  const int count = static_cast<int>(fit.residuals.size()), unknowns = static_cast<int>(fit.x.size());
  fit.jacobian.resize(count, unknowns);
  if (unknowns == 0) return fit;
  // The library sizes its first step by x itself, which may be next to zero.
  const Vector origin = fit.x - 1e3 * steps;
  const std::function<Vector(const Vector&)> shifted = [&](const Vector& x) { return residuals(origin + x); };
  SquaresProblem moved{shifted, steps};
  Vector x = fit.x - origin, work(5 * unknowns + count);
  std::vector<int> pivots(unknowns);
  const int outcome =
      lmder1(evaluate_squares, &moved, count, unknowns, x.data(), fit.residuals.data(), fit.jacobian.data(),
             count, 1e-6, pivots.data(), work.data(), static_cast<int>(work.size()));
  if (moved.failure) std::rethrow_exception(moved.failure);
  if (outcome <= 0 || !x.allFinite()) throw NumericalError("the least squares could not be solved");
  fit.x = origin + x;
  fit.jacobian = moved.jacobian(x, fit.residuals);
  return fit;
}

}  // namespace stillfilm
