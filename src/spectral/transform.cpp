#include "spectral/transform.hpp"

#include <algorithm>

namespace stillfilm {

Transform::Transform(const FourierGrid& grid)
    : grid_(grid),
      row_pairs_((grid.nz() + 1) / 2),
      z_to_points_(FftwPlan::Direction::to_points, grid.nz(), grid.max_n() + 1, {1, grid.nz()},
                   {1, grid.nz()}),
      x_to_points_(FftwPlan::Direction::to_points, grid.nx(), row_pairs_, {1, grid.nx()}, {1, grid.nx()}),
      x_to_modes_(FftwPlan::Direction::to_modes, grid.nx(), row_pairs_, {1, grid.nx()}, {1, grid.nx()}),
      z_to_modes_(FftwPlan::Direction::to_modes, grid.nz(), grid.max_n() + 1, {1, grid.nz()}, {1, grid.nz()}),
      in_(std::max(grid.spectrum_size(), row_pairs_ * grid.nx())),
      out_(in_.size()) {}

void Transform::to_field(std::span<const Complex> spectrum, std::span<double> field) {
  to_columns(spectrum, grid_, false, field);
}

void Transform::to_shown(std::span<const Complex> spectrum, std::span<double> field) {
  to_columns(spectrum, grid_.seen(), grid_.reversed(), field);
}

void Transform::to_plate(std::span<const Complex> spectrum, std::span<double> field) {
  to_columns(spectrum, grid_.seen(), false, field);
}

void Transform::to_columns(std::span<const Complex> spectrum, const FourierGrid& part, bool reversed,
                           std::span<double> field) {
  const int nx = grid_.nx();
  const int nz = grid_.nz();
  std::copy(spectrum.begin(), spectrum.end(), in_.begin());
  z_to_points_(in_.data(), out_.data());
  std::fill(in_.begin(), in_.end(), 0);
  for (int j = 0; j < nz; j += 2) {
    Complex* pair = &in_[j / 2 * nx];
    for (int n = 0; n <= grid_.max_n(); ++n) {
      const Complex a = out_[n * nz + j];
      const Complex b = j + 1 < nz ? out_[n * nz + j + 1] : 0;
      pair[n] = n == 0 ? Complex(a.real(), b.real()) : a + imaginary_unit * b;
      if (n > 0) pair[nx - n] = std::conj(a - imaginary_unit * b);
    }
  }
  x_to_points_(in_.data(), out_.data());
  const int columns = part.nx();
  for (int j = 0; j < part.nz(); ++j) {
    const Complex* pair = &out_[j / 2 * nx];
    for (int i = 0; i < columns; ++i) {
      const Complex both = pair[reversed ? (columns - i) % nx : i];
      field[j * columns + i] = j % 2 == 0 ? both.real() : both.imag();
    }
  }
}

void Transform::to_spectrum(std::span<const double> field, std::span<Complex> spectrum) {
  const int nx = grid_.nx();
  const int nz = grid_.nz();
  for (int j = 0; j < nz; j += 2) {
    for (int i = 0; i < nx; ++i)
      in_[j / 2 * nx + i] = {field[j * nx + i], j + 1 < nz ? field[(j + 1) * nx + i] : 0};
  }
  x_to_modes_(in_.data(), out_.data());
  const double half = 0.5 / grid_.field_size();
  for (int j = 0; j < nz; j += 2) {
    const Complex* pair = &out_[j / 2 * nx];
    for (int n = 0; n <= grid_.max_n(); ++n) {
      const Complex opposite = std::conj(pair[n == 0 ? 0 : nx - n]);
      in_[n * nz + j] = half * (pair[n] + opposite);
      if (j + 1 < nz) in_[n * nz + j + 1] = half * imaginary_unit * (opposite - pair[n]);
    }
  }
  z_to_modes_(in_.data(), out_.data());
  std::copy_n(out_.begin(), grid_.spectrum_size(), spectrum.begin());
  if (nz % 2 == 0) {
    for (int n = 0; n <= grid_.max_n(); ++n) spectrum[n * nz + nz / 2] = 0;
  }
}

Field Transform::to_shown(std::span<const Complex> spectrum) {
  Field field(grid_.seen().field_size());
  to_shown(spectrum, field);
  return field;
}

Field Transform::to_field(std::span<const Complex> spectrum) {
  Field field(grid_.field_size());
  to_field(spectrum, field);
  return field;
}

Spectrum Transform::to_spectrum(std::span<const double> field) {
  Spectrum spectrum(grid_.spectrum_size());
  to_spectrum(field, spectrum);
  return spectrum;
}

}  // namespace stillfilm
