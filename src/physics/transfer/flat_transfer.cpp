#include "physics/transfer/flat_transfer.hpp"

#include <cmath>
#include <utility>
#include "core/types.hpp"

namespace stillfilm {
namespace {

/// The `count` largest eigenvalues of a symmetric matrix, falling, and their vectors.
std::pair<Vector, Matrix> largest_modes(const Matrix& symmetric, long count) {
  const Eigensystem system = hermitian_eigensystem(symmetric.cast<Complex>());
  Matrix vectors(symmetric.rows(), count);
  for (long n = 0; n < count; ++n) {
    const ComplexVector vector = system.vectors.col(symmetric.rows() - 1 - n);
    long peak = 0;
    vector.cwiseAbs2().maxCoeff(&peak);
    vectors.col(n) = (vector / vector[peak]).real();
  }
  return {system.values.real().reverse().head(count), vectors};
}

/// L⁻¹, where a = L Lᵀ.
Matrix inverse_root(const Matrix& a) {
  return solve_real(cholesky_factor(a).triangularView<Eigen::Lower>(), Matrix::Identity(a.rows(), a.cols()));
}

}  // namespace

double logarithmic_mean(double a, double b) {
  if (!(a > 0 && b > 0)) return NAN;
  return std::abs(b - a) < 1e-6 * a ? (a + b) / 2 : (b - a) / std::log(b / a);
}

// Over a wall that carries the film uphill, the thin one of the two roots is meant.
double thickness_for_flow(double flow, double wall_speed) {
  const double wanted = wall_speed < 0 ? -flow : flow;
  double h = wall_speed == 0 ? std::cbrt(1.5 * flow) : 1;
  for (int step = 0; step < 30; ++step)
    h -= (h * (2 * h * h / 3 + wall_speed) - wanted) / (2 * h * h + wall_speed);
  return h;
}

FlatTransfer::FlatTransfer(const Scalar& scalar, const Layers& layers, double thickness)
    : scalar_(scalar),
      volumes_(layers.count()),
      steady_(layers.count()),
      steady_flux_(scalar.steady_slope(thickness) / thickness),
      drive_(Vector::Zero(layers.count())) {
  const int count = layers.count();
  for (int k = 0; k < count; ++k) {
    volumes_[k] = thickness * layers.width(k);
    steady_[k] = scalar.steady_slope(thickness) * layers.middle(k);
  }
  drive_[scalar.from_wall ? 0 : count - 1] = 1 / (thickness * layers.gap(scalar.from_wall ? 0 : count));
}

Matrix FlatTransfer::conduction(const Layers& layers, double thickness) const {
  const int count = layers.count();
  Matrix loss = Matrix::Zero(count, count);
  for (int k = 1; k < count; ++k) {
    const double link = 1 / (thickness * layers.gap(k));
    loss(k - 1, k - 1) += link;
    loss(k, k) += link;
    loss(k - 1, k) = loss(k, k - 1) = -link;
  }
  if (scalar_.from_wall) loss(0, 0) += drive_[0];
  if (scalar_.biot > 0) loss(count - 1, count - 1) += 1 / (thickness * layers.gap(count) + 1 / scalar_.biot);
  return loss;
}

// With the layers' flows U, volumes M and conduction K = L Lᵀ, a mode that decays over the length μ has
// μ² K θ = μ Pe U θ + M θ. That is symmetric in (Lᵀ θ, √M θ/μ), and half of its modes decay.
FlatTransfer FlatTransfer::along_plate(const Scalar& scalar, const Layers& layers, double thickness,
                                       double wall_speed) {
  FlatTransfer flat(scalar, layers, thickness);
  const long count = layers.count();
  const auto below = [&](double s) {
    return thickness * s * (thickness * thickness * s * (1 - s / 3) + wall_speed);
  };
  Vector flows(count);
  for (int k = 0; k < count; ++k)
    flows[k] = scalar.peclet * std::abs(below(layers.face(k + 1)) - below(layers.face(k)));
  flat.weights_ = flows / flows.sum();

  const Matrix root = inverse_root(flat.conduction(layers, thickness));
  Matrix pencil = Matrix::Zero(2 * count, 2 * count);
  pencil.topLeftCorner(count, count) = root * flows.asDiagonal() * root.transpose();
  pencil.topRightCorner(count, count) = root * flat.volumes_.cwiseSqrt().asDiagonal();
  pencil.bottomLeftCorner(count, count) = pencil.topRightCorner(count, count).transpose();
  const auto [lengths, vectors] = largest_modes(pencil, count);
  flat.rates_ = lengths.cwiseInverse();
  const Matrix modes = root.transpose() * vectors.topRows(count);

  // What flow and conduction carry away from the inlet is what the liquid brought.
  const Vector brought = scalar.enters_developed ? Vector::Zero(count) : Vector(1 - flat.steady_.array());
  const Matrix carried =
      flows.asDiagonal() * modes + flat.volumes_.asDiagonal() * modes * flat.rates_.asDiagonal();
  flat.modes_ = modes * solve_real(carried, flows.cwiseProduct(brought)).col(0).asDiagonal();
  return flat;
}

FlatTransfer FlatTransfer::in_time(const Scalar& scalar, const Layers& layers, double thickness) {
  FlatTransfer flat(scalar, layers, thickness);
  flat.weights_ = flat.volumes_ / thickness;
  const Matrix root = inverse_root(flat.conduction(layers, thickness));
  const auto [times, vectors] =
      largest_modes(scalar.peclet * root * flat.volumes_.asDiagonal() * root.transpose(), layers.count());
  flat.rates_ = times.cwiseInverse();
  const Matrix modes = root.transpose() * vectors;
  const Vector start =
      Vector::Constant(layers.count(), scalar.saturates() && !scalar.enters_developed ? 1 : 0);
  flat.modes_ = modes * solve_real(modes, start).col(0).asDiagonal();
  return flat;
}

Vector FlatTransfer::profile(double at) const {
  return steady_ + modes_ * (-at * rates_).unaryExpr([](double x) { return x < -600 ? 0 : std::exp(x); });
}

double FlatTransfer::coefficient(double from, double to) const {
  // In units of the slowest mode at `from`, since the modes themselves may underflow.
  const double shift = scalar_.saturates() ? rates_[0] * from : 0;
  double flux = steady_flux_, first = 0, last = 0;
  for (long n = 0; n < rates_.size(); ++n) {
    const double size = std::exp(shift - rates_[n] * from), fall = rates_[n] * (to - from);
    flux -= drive_.dot(modes_.col(n)) * size * std::expm1(-fall) / fall;
    first += weights_.dot(modes_.col(n)) * size;
    last += weights_.dot(modes_.col(n)) * size * std::exp(-fall);
  }
  return scalar_.saturates() ? flux / logarithmic_mean(first, last) : flux;
}

}  // namespace stillfilm
