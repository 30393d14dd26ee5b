#include "linalg/newton/newton.hpp"

#include <cmath>
#include <vector>

#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

constexpr int most_jacobians = 10, most_krylov_vectors = 80;

/// Moves along `step` as far as makes ‖f‖ smaller. Returns false if nothing does.
bool descend(const VectorFunction& f, const Vector& step, Vector& x, Vector& value) {
  for (int halvings = 0; halvings < 6; ++halvings) {
    const double share = std::ldexp(1.0, -halvings);
    Vector trial = x - share * step, there = f(trial);
    if (!(there.norm() < (1 - share / 10) * value.norm())) continue;
    x = std::move(trial);
    value = std::move(there);
    return true;
  }
  return false;
}

/// GMRES: the s that brings ‖apply(s) − b‖ below `tolerance`, or else the best that it found.
Vector least_residual_step(const VectorFunction& apply, const Vector& b, double tolerance, int most) {
  std::vector<Vector> basis = {b.normalized()};
  Matrix triangle = Matrix::Zero(most + 1, most);
  Vector cosines(most), sines(most), rotated = b.norm() * Vector::Unit(most + 1, 0);
  int size = 0;
  for (; size < most && std::abs(rotated[size]) > tolerance; ++size) {
    Vector next = apply(basis.back());
    auto column = triangle.col(size);
    for (int i = 0; i <= size; ++i) next -= (column[i] = basis[i].dot(next)) * basis[i];
    const double left = next.norm();
    basis.emplace_back(next.normalized());
    for (int i = 0; i < size; ++i) {
      const double upper = cosines[i] * column[i] + sines[i] * column[i + 1];
      column[i + 1] = cosines[i] * column[i + 1] - sines[i] * column[i];
      column[i] = upper;
    }
    const double diagonal = std::hypot(column[size], left);
    cosines[size] = column[size] / diagonal;
    sines[size] = left / diagonal;
    column[size] = diagonal;
    rotated[size + 1] = -sines[size] * rotated[size];
    rotated[size] *= cosines[size];
  }
  Vector step = Vector::Zero(b.size());
  for (int j = size - 1; j >= 0; --j) {
    const double weight = rotated[j] / triangle(j, j);
    rotated.head(j) -= weight * triangle.col(j).head(j);
    step += weight * basis[j];
  }
  return step;
}

}  // namespace

SmoothFunction affine(const VectorFunction& f) {
  return {f, [f](const Vector& x) -> VectorFunction {
            // A long arm keeps the constant from swamping the change.
            const Vector constant = f(Vector::Zero(x.size()));
            return [f, constant, arm = 1 + constant.norm()](const Vector& change) -> Vector {
              return (f(arm * change) - constant) / arm;
            };
          }};
}

SmoothFunction with_condition(const SmoothFunction& f, const Vector& normal, double level) {
  return {[=](const Vector& x) { return appended(f.value(x), normal.dot(x) - level); },
          [=](const Vector& x) -> VectorFunction {
            return [normal, slope = f.derivative(x)](const Vector& change) {
              return appended(slope(change), normal.dot(change));
            };
          },
          f.rough_inverse};
}

SmoothFunction with_last_held(const SmoothFunction& f, double last) {
  SmoothFunction held{[=](const Vector& x) { return f.value(appended(x, last)); },
                      [=](const Vector& x) -> VectorFunction {
                        return [slope = f.derivative(appended(x, last))](const Vector& change) {
                          return slope(appended(change, 0));
                        };
                      }};
  if (f.rough_inverse)
    held.rough_inverse = [=](const Vector& x) { return f.rough_inverse(appended(x, last)); };
  return held;
}

Matrix jacobian(const SmoothFunction& f, const Vector& x) {
  const VectorFunction slope = f.derivative(x);
  Matrix result;
  for (Eigen::Index j = 0; j < x.size(); ++j) {
    const Vector column = slope(Vector::Unit(x.size(), j));
    if (j == 0) result.resize(column.size(), x.size());
    result.col(j) = column;
  }
  return result;
}

// By the Schur complement.
RoughInverse bordered(const RoughInverse& core, const VectorFunction& matrix, Eigen::Index size) {
  const Eigen::Index border = size - core.size;
  if (border == 0) return core;
  Matrix ways = Matrix::Zero(size, border), complement(border, border);
  for (Eigen::Index j = 0; j < border; ++j) {
    ways(core.size + j, j) = 1;
    ways.col(j).head(core.size) = -core.apply(matrix(ways.col(j)).head(core.size));
    complement.col(j) = matrix(ways.col(j)).tail(border);
  }
  return {size, [=, factors = Lu<double>(complement)](const Vector& b) -> Vector {
            Vector x = Vector::Zero(size);
            x.head(core.size) = core.apply(b.head(core.size));
            return x + ways * factors.solve(b.tail(border) - matrix(x).tail(border));
          }};
}

JacobianSolver::JacobianSolver(const SmoothFunction& f, const Vector& x) {
  if (!f.rough_inverse) {
    factors_.emplace(jacobian(f, x));
    return;
  }
  slope_ = f.derivative(x);
  rough_ = bordered(f.rough_inverse(x), slope_, x.size()).apply;
}

std::optional<JacobianSolver> JacobianSolver::at(const SmoothFunction& f, const Vector& x) {
  try {
    return JacobianSolver(f, x);
  } catch (const NumericalError&) {
    return std::nullopt;
  }
}

Vector JacobianSolver::solve(const Vector& b, double share) const {
  if (factors_) return factors_->solve(b);
  Vector rough = rough_(b);
  if (!rough.allFinite()) return rough;
  return least_residual_step([&](const Vector& v) { return rough_(slope_(v)); }, rough, share * rough.norm(),
                             most_krylov_vectors / 2);
}

bool chord(const VectorFunction& f, const JacobianSolver& factors, Vector& x, double tolerance, int& steps) {
  Vector value = f(x), step = factors.solve(value);
  for (steps = 0; !(value.norm() <= tolerance); ++steps) {
    Vector trial = x - step;
    value = f(trial);
    Vector next = factors.solve(value);
    if (!(value.norm() <= tolerance || next.norm() < 0.6 * step.norm())) return false;
    x = std::move(trial);
    step = std::move(next);
  }
  return true;
}

bool newton(const SmoothFunction& f, Vector& x, double tolerance, const Monitor& monitor) {
  for (int round = 0; round < most_jacobians; ++round) {
    monitor.throw_if_stopped();
    const std::optional<JacobianSolver> factors = JacobianSolver::at(f, x);
    if (!factors) return false;
    int steps = 0;
    if (chord(f.value, *factors, x, tolerance, steps)) return true;
    if (Vector value = f.value(x); steps == 0 && !descend(f.value, factors->solve(value), x, value))
      return false;
  }
  return false;
}

bool newton_krylov(const SmoothFunction& f, Vector& x, const KrylovSettings& settings,
                   const Monitor& monitor) {
  int evaluations = 0;
  Vector value = f.value(x);
  const double first = value.norm();
  while (!(value.norm() <= settings.tolerance)) {
    if (evaluations >= settings.most_evaluations || !value.allFinite()) return false;
    // A step need be no more exact than the linearisation that it rests on.
    const double enough =
        std::max(settings.tolerance / 2, value.norm() * std::clamp(value.norm() / first, 1e-4, 0.03));
    const auto derivative = [&, slope = f.derivative(x)](const Vector& direction) {
      monitor.throw_if_stopped();
      ++evaluations;
      return slope(direction);
    };
    if (!descend(f.value, least_residual_step(derivative, value, enough, most_krylov_vectors), x, value))
      return false;
  }
  return true;
}

}  // namespace stillfilm
