#include "spectral/fourier_grid.hpp"

#include <algorithm>

namespace stillfilm {

int quick_size(double points) {
  for (int unit = 2;; unit *= 2) {
    for (const int factor : {4, 5, 6}) {
      if (factor * unit >= points) return factor * unit;
    }
  }
}

FourierGrid FourierGrid::with_points(int nx, int nz) const {
  FourierGrid grid = *this;
  grid.nx_ = nx;
  grid.nz_ = nz;
  grid.rows_ = rows_ < nz_ ? (nz + 1) / 2 : nz;
  if (nz == 1) grid.width_ = 1;
  if (nz == 1) grid.mirrored_ = false;
  return grid;
}

FourierGrid FourierGrid::scaled(double factor) const {
  FourierGrid grid = *this;
  grid.length_ *= factor;
  grid.shown_length_ *= factor;
  if (nz_ > 1) grid.width_ *= factor;
  return grid;
}

FourierGrid FourierGrid::seen() const {
  FourierGrid part = shown();
  part.nz_ = rows_;
  return part;
}

std::vector<Point> FourierGrid::facing(std::vector<Point> points) const {
  for (Point& point : points) point = facing(point);
  return points;
}

Field FourierGrid::unfolded(Field values) const {
  if (mirrored_) values.resize(2 * values.size());
  unfold(values);
  return values;
}

// The row on the far wall is the one that leaves nothing in the shortest wave.
void FourierGrid::unfold(std::span<double> values) const {
  if (!mirrored_) return;
  const std::size_t rows = rows_, columns = values.size() / (2 * rows);
  std::ranges::fill(values.subspan(rows * columns, columns), 0);
  for (std::size_t j = 0; j < rows; ++j) {
    const double weight = (j == 0 ? 1 : 2) * ((rows - j) % 2 == 0 ? -1 : 1);
    for (std::size_t i = 0; i < columns; ++i) {
      values[rows * columns + i] += weight * values[j * columns + i];
      if (j > 0) values[(2 * rows - j) * columns + i] = values[j * columns + i];
    }
  }
}

Spectrum FourierGrid::evened(Spectrum field) const {
  for (int n = 0; n <= max_n() && mirrored_; ++n) {
    for (int m = 1; m <= max_m(); ++m)
      field[index({n, m})] = field[index({n, -m})] = (field[index({n, m})] + field[index({n, -m})]) / 2.0;
  }
  return field;
}

FourierGrid FourierGrid::shown() const {
  FourierGrid part = *this;
  part.nx_ = static_cast<int>(std::lround(nx_ * shown_length_ / length_));
  part.length_ = shown_length_;
  return part;
}

FourierGrid FourierGrid::in_box(int nx) const {
  FourierGrid box = shown();
  box.length_ *= 1.0 * nx / box.nx_;
  box.nx_ = nx;
  return box;
}

std::vector<Point> FourierGrid::points() const {
  std::vector<Point> all(field_size());
  for (int j = 0; j < nz_; ++j) {
    for (int i = 0; i < nx_; ++i) all[j * nx_ + i] = {i * length_ / nx_, j * width_ / nz_};
  }
  return all;
}

std::vector<Mode> FourierGrid::modes() const {
  std::vector<Mode> all;
  all.reserve(spectrum_size());
  for (int n = 0; n <= max_n(); ++n) {
    for (int m = -max_m(); m <= max_m(); ++m) all.push_back({n, m});
  }
  return all;
}

Complex FourierGrid::coefficient(const Spectrum& spectrum, Mode mode) const {
  if (!holds(mode)) return 0;
  return mode.n >= 0 ? spectrum[index(mode)] : std::conj(spectrum[index({-mode.n, -mode.m})]);
}

double FourierGrid::mean_product(const Spectrum& a, const Spectrum& b) const {
  const auto sum = [&](int begin, int end) {
    double total = 0;
#pragma omp simd reduction(+ : total)
    for (int i = begin; i < end; ++i) total += a[i].real() * b[i].real() + a[i].imag() * b[i].imag();
    return total;
  };
  return sum(0, nz_) + 2 * sum(nz_, spectrum_size());
}

double FourierGrid::mean_square_difference(const Spectrum& a, const Spectrum& b) const {
  double total = 0;
  for (int i = 0; i < spectrum_size(); ++i) total += (i < nz_ ? 1 : 2) * squared(a[i] - b[i]);
  return total;
}

Spectrum FourierGrid::x_derivative(const Spectrum& field) const {
  return times(field, [](double k, double /*l*/) { return imaginary_unit * k; });
}

Spectrum FourierGrid::z_derivative(const Spectrum& field) const {
  return times(field, [](double /*k*/, double l) { return imaginary_unit * l; });
}

Spectrum FourierGrid::resample(const Spectrum& spectrum, const FourierGrid& source) const {
  Spectrum result(spectrum_size());
  for (const Mode mode : modes()) result[index(mode)] = source.coefficient(spectrum, mode);
  return result;
}

}  // namespace stillfilm
