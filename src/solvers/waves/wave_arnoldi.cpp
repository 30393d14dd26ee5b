#include "solvers/waves/wave_arnoldi.hpp"

#include "solvers/waves/eigenvalue_newton.hpp"
#include "solvers/waves/stencils.hpp"

namespace stillfilm {
namespace {

// About the highest frequency of a disturbance that matters.
constexpr double arnoldi_shift = 0.4;
constexpr int first_arnoldi_size = 80, largest_arnoldi_size = 620;
// Eigenvalues nearer than this to the rightmost may change places with it on the true operator.
constexpr double close_rival = 1e-3;

struct RitzValue {
  Complex lambda;
  double error;
  ComplexVector weights;  // Of the basis.
};

class Arnoldi {
 public:
  Arnoldi(WaveDisturbances& whole, Stencils& stencils)
      : whole_(whole), inverse_(stencils, arnoldi_shift), basis_(whole.states() * whole.columns(), 1) {
    // Two steps smooth the start.
    Vector start = Vector::NullaryExpr(basis_.rows(), [](Eigen::Index i) { return std::sin(1.0 * i * i); });
    basis_.col(0) = step(step(start)).normalized();
  }

  void grow_to(long size, const Monitor& monitor) {
    long done = basis_.cols() - 1;
    basis_.conservativeResize(Eigen::NoChange, size + 1);
    hessenberg_.conservativeResizeLike(Matrix::Zero(size + 1, size));
    for (; done < size; ++done) {
      monitor.throw_if_stopped();
      Vector next = step(basis_.col(done));
      for (int round = 0; round < 2; ++round) {
        const Vector overlap = basis_.leftCols(done + 1).transpose() * next;
        next.noalias() -= basis_.leftCols(done + 1) * overlap;
        hessenberg_.col(done).head(done + 1) += overlap;
      }
      basis_.col(done + 1) = next / (hessenberg_(done + 1, done) = next.norm());
    }
  }

  /// Those that have converged, one of each conjugate pair, from the right.
  std::vector<RitzValue> converged() const {
    const long size = hessenberg_.cols();
    const Eigensystem ritz = eigensystem(hessenberg_.topRows(size).cast<Complex>());
    std::vector<RitzValue> values;
    for (long i = 0; i < size; ++i) {
      const Complex lambda = arnoldi_shift - 1.0 / ritz.values[i];
      const double error =
          hessenberg_(size, size - 1) * std::abs(ritz.vectors(size - 1, i)) / squared(ritz.values[i]);
      if (lambda.imag() > -1e-8 && error < 1e-4 + 0.003 * std::abs(lambda.real()))
        values.push_back({lambda, error, ritz.vectors.col(i)});
    }
    std::ranges::sort(values, std::greater(), [](const RitzValue& value) { return value.lambda.real(); });
    return values;
  }

  ComplexVector vector_of(const RitzValue& value) const {
    const auto basis = basis_.leftCols(value.weights.size());
    const Vector real = basis * value.weights.real(), imaginary = basis * value.weights.imag();
    return (real + imaginary_unit * imaginary).normalized();
  }

 private:
  Vector step(const Vector& v) const {
    Vector next = inverse_.of_second(v);
    whole_.deflate(next);
    return next;
  }

  WaveDisturbances& whole_;
  Stencils::Inverse<double> inverse_;
  Matrix basis_, hessenberg_;
};

std::optional<Complex> on_true_operator(WaveDisturbances& whole, Stencils& stencils, Complex lambda,
                                        const ComplexVector& shape, const Monitor& monitor) {
  // A little to one side, the inverse is regular.
  const Stencils::Inverse<Complex> inverse(stencils, lambda + 1e-4);
  const ComplexVector along = inverse(whole.apply(0 * shape, shape));
  const auto correction = [&](const ComplexVector& error, Complex excess) {
    const ComplexVector change = inverse(error);
    const Complex rate = (shape.dot(change) - excess) / shape.dot(along);
    return (ComplexVector(shape.size() + 1) << change - rate * along, rate).finished();
  };
  return polished_eigenvalue(whole, lambda, shape, correction, 1e-5, monitor);
}

}  // namespace

std::optional<Complex> rightmost_by_arnoldi(WaveDisturbances& whole, const Monitor& monitor) {
  Stencils stencils(whole.states(), whole.columns() / 2, [&](const Vector& v) { return whole.plain(v); });
  Arnoldi arnoldi(whole, stencils);
  std::optional<Complex> earlier;
  for (int size = first_arnoldi_size;
       size <= std::min(largest_arnoldi_size, whole.states() * whole.columns() / 2); size += size / 2) {
    arnoldi.grow_to(size, monitor);
    const std::vector<RitzValue> values = arnoldi.converged();
    if (values.empty()) continue;
    const Complex lead = values[0].lambda;
    const std::optional<Complex> before = std::exchange(earlier, lead);
    if (!before || std::abs(*before - lead) > close_rival + 0.01 * std::abs(lead.real())) continue;
    std::optional<Complex> best;
    for (std::size_t i = 0;
         i < std::min<std::size_t>(3, values.size()) && values[i].lambda.real() > lead.real() - close_rival;
         ++i) {
      const auto exact =
          on_true_operator(whole, stencils, values[i].lambda, arnoldi.vector_of(values[i]), monitor);
      if (exact && (!best || exact->real() > best->real())) best = exact;
    }
    return best;
  }
  return std::nullopt;
}

}  // namespace stillfilm
