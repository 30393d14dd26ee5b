#include "solvers/waves/wave_disturbances.hpp"

#include <cmath>

namespace stillfilm {
namespace {

constexpr double removal_rate = 10;

}  // namespace

WaveDisturbances::WaveDisturbances(const TravellingWave& wave, double l, WaveRows& rows)
    : l_(l),
      speed_(wave.speed),
      max_n_(wave.plant.grid.max_n()),
      grid_({wave.plant.grid.length(), 2 * pi / std::max(l, 1e-30)}, points_against_aliasing(wave.plant.grid),
            3),
      model_(wave.plant.linear()),
      tangent_(wave.plant.on(grid_)),
      turns_(l == 0 ? states_in_plane(wave.plant) : model_->states()),
      y_(grid_, model_->layout().components()),
      y_t_(y_),
      result_(grid_, model_->states()),
      shift_(Matrix::Zero(states(), columns())) {
  ModeArray film = y_, rate = y_;
  for (int i = 0; i < states(); ++i) {
    turns_[i] = model_->parity(i) > 0 ? 1 : imaginary_unit;
    for (int n = 0; n <= max_n_; ++n) {
      const Complex slope = imaginary_unit * grid_.k(n) * wave.unknowns[i][n];
      film.set(i, {n, 0}, wave.unknowns[i][n]);
      rate.set(i, {n, 0}, -speed_ * slope);
      if (n == 0) continue;
      shift_(i, 2 * n - 1) = slope.real();
      shift_(i, 2 * n) = slope.imag();
    }
  }
  shift_.normalize();
  const std::lock_guard lock(rows.mutex);
  std::shared_ptr<const RowJacobian>& row = rows.by_mode[max_n_];
  if (row) {
    tangent_.take_row(row);
  } else {
    tangent_.take_at({film, rate});
    row = tangent_.shared_row();
  }
}

// The columns a and b of mode n stand for (a + ib) exp(ikx) + (a − ib) exp(−ikx).
void WaveDisturbances::set(const ComplexMatrix& v, ModeArray& y) const {
  for (int n = 0; n <= max_n_; ++n) {
    for (int i = 0; i < states(); ++i) {
      const Complex a = v(i, std::max(0, 2 * n - 1)), ib = n == 0 ? 0 : imaginary_unit * v(i, 2 * n);
      y.set(i, {n, 1}, turns_[i] * (a + ib));
      y.set(i, {n, -1}, std::conj(turns_[i] * (a - ib)));
    }
  }
}

ComplexVector WaveDisturbances::apply(const ComplexVector& entries, const ComplexVector& growth) {
  const ComplexMatrix v = ComplexMatrix::Map(entries.data(), states(), columns());
  ComplexMatrix rate = ComplexMatrix::Map(growth.data(), states(), columns());
  if (l_ == 0) {
    rate += removal_rate * v.cwiseProduct(shift_).sum() * shift_;
    rate(0, 0) += removal_rate * v(0, 0);
  }
  return image(v, std::move(rate));
}

// Both matrices are real, so one complex product gives both.
Matrix WaveDisturbances::plain(const Vector& entries) {
  const ComplexMatrix v = Matrix::Map(entries.data(), states(), columns()).cast<Complex>();
  const ComplexVector both = image(v, imaginary_unit * v);
  return (Matrix(both.size(), 2) << both.real(), both.imag()).finished();
}

void WaveDisturbances::deflate(Vector& entries) const {
  if (l_ != 0) return;
  entries -= entries.dot(shift_.reshaped()) * shift_.reshaped();
  entries[0] = 0;
}

ComplexVector WaveDisturbances::image(const ComplexMatrix& v, ComplexMatrix rate) {
  for (int n = 1; n <= max_n_; ++n) {
    const double frequency = speed_ * grid_.k(n);
    rate.col(2 * n - 1) += frequency * v.col(2 * n);
    rate.col(2 * n) -= frequency * v.col(2 * n - 1);
  }
  set(v, y_);
  set(rate, y_t_);
  tangent_({y_, y_t_}, result_);

  ComplexMatrix result(states(), columns());
  for (int n = 0; n <= max_n_; ++n) {
    for (int i = 0; i < states(); ++i) {
      const Complex factor = std::conj(turns_[i]) / 2.0;
      const Complex forward = result_.get(i, {n, 1}), backward = std::conj(result_.get(i, {n, -1}));
      result(i, std::max(0, 2 * n - 1)) = factor * (forward + backward);
      if (n > 0) result(i, 2 * n) = -imaginary_unit * factor * (forward - backward);
    }
  }
  return ComplexVector::Map(result.data(), result.size());
}

ComplexMatrix WaveDisturbances::flat_block(int n, Complex lambda) const {
  const ModePencil pencil = model_->pencil(grid_.k(n), l_);
  const auto turned = [&](const ComplexMatrix& a) -> ComplexMatrix {
    return turns_.conjugate().asDiagonal() * a.topLeftCorner(states(), states()) * turns_.asDiagonal();
  };
  const ComplexMatrix mass = turned(pencil.mass);
  const ComplexMatrix rest = Complex(0, -speed_ * grid_.k(n)) * mass - turned(pencil.stiffness);
  ComplexMatrix even = lambda * mass.real() + rest.real(), odd = lambda * mass.imag() + rest.imag();
  if (n == 0) return even;
  return (ComplexMatrix(2 * states(), 2 * states()) << even, -odd, odd, even).finished();
}

}  // namespace stillfilm
