// Blowing and suction through the wall:
//
//     f = Σ a_i d(x − x_i, z − z_i),   d ∝ exp((cos(2πx/Lx) + cos(2πz/Lz) − 2) / ω²),   ∫∫ d = 1.
#pragma once

#include <span>
#include <vector>

#include "physics/forcing/forcing.hpp"
#include "physics/model.hpp"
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
class Jets final : public Forcing {
 public:
  Jets(const Plant& plant, std::span<const Point> positions, double width);

  /// Sets the amplitudes, and returns f.
  const Spectrum& blow(std::span<const double> amplitudes);

  bool acts(double /*time*/) const override { return blowing_; }
  void drive(const Instant& at) override { at.next.add(input_, f_); }

 private:
  int input_;
  std::vector<double> shape_;
  PointSeries series_;
  Spectrum f_;
  bool blowing_ = false;
};

}  // namespace stillfilm
