#include "solvers/waves/eigenvalue_newton.hpp"

namespace stillfilm {
namespace {

ComplexVector as_complex(const Vector& x) {
  return ComplexVector::Map(reinterpret_cast<const Complex*>(x.data()), x.size() / 2);
}
Vector as_real(const ComplexVector& z) {
  return Vector::Map(reinterpret_cast<const double*>(z.data()), 2 * z.size());
}

}  // namespace

std::optional<Complex> polished_eigenvalue(WaveDisturbances& whole, Complex lambda,
                                           const ComplexVector& shape, const EigenCorrection& correction,
                                           double tolerance, const Monitor& monitor) {
  const long all = shape.size();
  const auto value = [&](const Vector& x) {
    const ComplexVector at = as_complex(x);
    return as_real(
        correction(whole.apply(at.head(all), at[all] * at.head(all)), shape.dot(at.head(all)) - 1.0));
  };
  const auto derivative = [&](const Vector& x) -> VectorFunction {
    return [&, at = as_complex(x)](const Vector& direction) {
      const ComplexVector change = as_complex(direction);
      return as_real(
          correction(whole.apply(change.head(all), at[all] * change.head(all) + change[all] * at.head(all)),
                     shape.dot(change.head(all))));
    };
  };
  Vector x = as_real((ComplexVector(all + 1) << shape, lambda).finished());
  if (!newton_krylov({value, derivative}, x, {.tolerance = tolerance, .most_evaluations = 150}, monitor))
    return std::nullopt;
  return as_complex(x)[all];
}

}  // namespace stillfilm
