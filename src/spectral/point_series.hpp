// Fourier sums between a grid's modes and a fixed set of points:
//
//     sample:  value_i = Σ_modes spectrum(n, m) exp(i (k x_i + l z_i))
//     spread:  spectrum(n, m) = Σ_i weight_i exp(−i (k x_i + l z_i))
#pragma once

#include <span>
#include <vector>

#include "spectral/fourier_grid.hpp"

namespace stillfilm {

/// What a reading makes of a wave exp(ikx), for the `slope` of a PointSeries.
inline Complex reading_of(int slope, Complex k) { return slope == 0 ? 1 : Complex(0, slope) * k; }

/// Points with the same z share their sum over m, so a grid of points costs as much as one point a row.
/// Neither sum allocates. Use one object a thread.
class PointSeries {
 public:
  /// Unless `slope` is 0, it samples that multiple of the derivative in x.
  PointSeries(const FourierGrid& grid, std::span<const Point> points, int slope = 0);

  void sample(std::span<const Complex> spectrum, std::span<double> values);
  void spread(std::span<const double> weights, std::span<Complex> spectrum);

 private:
  void sample_own_modes(std::span<const Complex> spectrum, std::span<double> values);

  Crew crew_;
  int x_modes_;
  int z_slots_;
  int rows_ = 0;
  std::vector<int> row_of_;
  std::vector<Complex> x_phases_;  // exp(−i k x) by point, then n
  std::vector<Complex> z_phases_;  // exp(−i l z) by row, then m
  std::vector<Complex> row_sums_;  // by row, then n
};

}  // namespace stillfilm
