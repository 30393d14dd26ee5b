#include "spectral/point_series.hpp"

#include <cblas.h>

#include <algorithm>
#include <map>

namespace stillfilm {

PointSeries::PointSeries(const FourierGrid& grid, std::span<const Point> points, int slope)
    : crew_(grid.crew()), x_modes_(grid.own_n().count), z_slots_(grid.nz()) {
  std::map<double, int> rows;
  for (const Point& point : points) {
    const auto [row, is_new] = rows.try_emplace(grid.nz() == 1 ? 0 : point.z, rows_);
    row_of_.push_back(row->second);
    for (int n = grid.own_n().first; n < grid.own_n().end(); ++n)
      x_phases_.push_back(std::polar(1.0, -grid.k(n) * point.x) * std::conj(reading_of(slope, grid.k(n))));
    if (!is_new) continue;
    z_phases_.resize(z_phases_.size() + z_slots_);
    for (int m = -grid.max_m(); m <= grid.max_m(); ++m) {
      z_phases_[rows_ * z_slots_ + grid.slot(m)] = std::conj(grid.across(m, point.z));
    }
    ++rows_;
  }
  row_sums_.resize(rows_ * x_modes_);
}

void PointSeries::sample(std::span<const Complex> spectrum, std::span<double> values) {
  const std::span own = values.first(row_of_.size());
  x_modes_ > 0 ? sample_own_modes(spectrum, own) : void(std::ranges::fill(own, 0));
  crew_.sum(own);
}

void PointSeries::sample_own_modes(std::span<const Complex> spectrum, std::span<double> values) {
  const Complex one = 1;
  const Complex zero = 0;
  // These are the conjugates of the sums over m; only the real part is kept in the end.
  cblas_zgemm(CblasColMajor, CblasConjTrans, CblasNoTrans, x_modes_, rows_, z_slots_, &one, spectrum.data(),
              z_slots_, z_phases_.data(), z_slots_, &zero, row_sums_.data(), x_modes_);
  for (std::size_t i = 0; i < row_of_.size(); ++i) {
    const Complex* sums = &row_sums_[row_of_[i] * x_modes_];
    const Complex* phases = &x_phases_[i * x_modes_];
    double waves = 0;
    for (int n = 1; n < x_modes_; ++n) waves += (sums[n] * phases[n]).real();
    values[i] =
        (crew_.leads() ? sums[0].real() * phases[0].real() : 2 * (sums[0] * phases[0]).real()) + 2 * waves;
  }
}

void PointSeries::spread(std::span<const double> weights, std::span<Complex> spectrum) {
  if (x_modes_ == 0) return;
  std::fill(row_sums_.begin(), row_sums_.end(), 0);
  for (std::size_t i = 0; i < row_of_.size(); ++i) {
    Complex* sums = &row_sums_[row_of_[i] * x_modes_];
    const Complex* phases = &x_phases_[i * x_modes_];
    for (int n = 0; n < x_modes_; ++n) sums[n] += weights[i] * phases[n];
  }
  const Complex one = 1;
  const Complex zero = 0;
  cblas_zgemm(CblasColMajor, CblasNoTrans, CblasTrans, z_slots_, x_modes_, rows_, &one, z_phases_.data(),
              z_slots_, row_sums_.data(), x_modes_, &zero, spectrum.data(), z_slots_);
  // The kernel may round the two signs of m differently, but the field must be exactly real.
  for (int m = 1; crew_.leads() && 2 * m < z_slots_; ++m) spectrum[z_slots_ - m] = std::conj(spectrum[m]);
}

}  // namespace stillfilm
