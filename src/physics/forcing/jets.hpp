// Blowing and suction through the wall:
//
//     f = Σ a_i d(x − x_i, z − z_i),   d ∝ exp((cos(2πx/Lx) + cos(2πz/Lz) − 2) / ω²),   ∫∫ d = 1.
//
// A jet of a given diameter is a Gaussian instead. So is any jet on an open plate, with σ = ω L / 2π.
#pragma once

#include <algorithm>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "spectral/fourier_grid.hpp"
#include "spectral/point_series.hpp"

namespace stillfilm {

struct JetSize {
  JetSize(double width, std::optional<double> diameter = {}, bool gaussian = false)
      : width(width), diameter(diameter), gaussian(gaussian) {}

  /// The standard deviations along x and z, as a Gaussian.
  std::array<double, 2> sigmas(const FourierGrid& grid) const;
  /// Such as "actuators.width = 0.1".
  std::string key_and_value() const;

  double width;                    ///< ω
  std::optional<double> diameter;  ///< The full width at half height. It takes the place of ω.
  bool gaussian;                   ///< Even without a diameter.
};

/// The Fourier coefficients of d: I_n(c) I_m(c) / (I_0(c)² Lx Lz) with c = 1/ω², or those of a Gaussian.
class JetShape {
 public:
  JetShape(const FourierGrid& grid, const JetSize& size);

  /// For any mode that the grid holds.
  double operator()(Mode mode) const { return along_[std::abs(mode.n)] * across_[std::abs(mode.m)] * mean_; }

 private:
  std::vector<double> along_, across_;
  double mean_;
};

inline bool any_blow(std::span<const double> amplitudes) {
  return std::ranges::any_of(amplitudes, [](double a) { return a != 0; });
}

/// Nothing allocates after construction.
class Jets {
 public:
  Jets(const FourierGrid& grid, std::span<const Point> positions, const JetSize& size);

  /// The f of these amplitudes. Valid until the next call.
  const Spectrum& spread(std::span<const double> amplitudes);

 private:
  std::vector<double> shape_;
  PointSeries series_;
  Spectrum spread_;
};

}  // namespace stillfilm
