// Blowing and suction through the wall:
//
//     f = Σ a_i d(x − x_i, z − z_i),   d ∝ exp((cos(2πx/Lx) + cos(2πz/Lz) − 2) / ω²),   ∫∫ d = 1.
#pragma once

#include <span>
#include <vector>

#include "spectral/fourier_grid.hpp"
#include "spectral/point_series.hpp"

namespace stillfilm {

/// The Fourier coefficients of d: I_n(c) I_m(c) / (I_0(c)² Lx Lz), with c = 1/ω².
class ActuatorShape {
 public:
  ActuatorShape(const FourierGrid& grid, double width);

  /// For any mode that the grid holds.
  double operator()(Mode mode) const { return ratios_[std::abs(mode.n)] * ratios_[std::abs(mode.m)] * mean_; }

 private:
  std::vector<double> ratios_;
  double mean_;
};

class ActuatorArray {
 public:
  ActuatorArray(const FourierGrid& grid, std::vector<Point> positions, double width);

  int count() const { return static_cast<int>(positions_.size()); }
  const std::vector<Point>& positions() const { return positions_; }
  /// Overwrites `f`, which must have the grid's spectrum_size(). Does not allocate.
  void force(std::span<const double> amplitudes, Spectrum& f);

 private:
  std::vector<Point> positions_;
  std::vector<double> shape_spectrum_;
  PointSeries series_;
};

}  // namespace stillfilm
