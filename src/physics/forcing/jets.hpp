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
class JetShape {
 public:
  JetShape(const FourierGrid& grid, double width);

  /// For any mode that the grid holds.
  double operator()(Mode mode) const { return ratios_[std::abs(mode.n)] * ratios_[std::abs(mode.m)] * mean_; }

 private:
  std::vector<double> ratios_;
  double mean_;
};

/// Nothing allocates after construction.
class Jets {
 public:
  Jets(const FourierGrid& grid, std::span<const Point> positions, double width);

  /// The f of these amplitudes. Valid until the next call.
  const Spectrum& spread(std::span<const double> amplitudes);

 private:
  std::vector<double> shape_;
  PointSeries series_;
  Spectrum spread_;
};

}  // namespace stillfilm
