#include "spectral/fourier_grid.hpp"

#include <algorithm>

#include "core/complex_pack.hpp"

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
  return grid.shared_by(crew_);
}

FourierGrid FourierGrid::shared_by(const Crew& crew) const {
  FourierGrid grid = *this;
  grid.crew_ = crew;
  const Stretch fours = crew.share(max_n() / lanes + 1, crew.rank());
  grid.first_n_ = lanes * fours.first;
  grid.most_n_ = crew.shared() ? lanes * fours.count : INT_MAX;
  grid.own_rows_ = crew.shared() ? grid.rows_of(crew.rank()) : Stretch{0, INT_MAX};
  return grid;
}

Stretch FourierGrid::rows_of(int rank) const {
  const Stretch pairs = crew_.share((nz_ + 1) / 2, rank);
  const int first = std::min(2 * pairs.first, nz_);
  return {first, std::min(2 * pairs.end(), nz_) - first};
}

std::span<const Complex> FourierGrid::own_part(const Spectrum& all) const {
  if (all.empty()) return {};
  return std::span(all).subspan(long{own_n().first} * nz_, spectrum_size());
}

Spectrum FourierGrid::cut(const Spectrum& all) const {
  const std::span own = own_part(all);
  return {own.begin(), own.end()};
}

Spectrum FourierGrid::gathered(const Spectrum& own) const {
  Spectrum all(whole().spectrum_size());
  const int first = own_n().first * nz_;
  std::ranges::copy(own, all.begin() + first);
  crew_.gather({reinterpret_cast<double*>(all.data()), 2 * all.size()}, {2 * first, 2 * spectrum_size()});
  return all;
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
  for (int n = own_n().first; n < own_n().end(); ++n) {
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
  const int single = crew_.leads() ? nz_ : 0;
  return crew_.sum(sum(0, single) + 2 * sum(single, spectrum_size()));
}

double FourierGrid::mean_square_difference(const Spectrum& a, std::span<const Complex> b) const {
  double total = 0;
  const int single = crew_.leads() ? nz_ : 0;
  for (int i = 0, size = spectrum_size(); i < size; ++i) total += (i < single ? 1 : 2) * squared(a[i] - b[i]);
  return crew_.sum(total);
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
