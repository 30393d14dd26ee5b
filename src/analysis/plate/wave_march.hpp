// Carries a periodic record of h down a plate, with the squares of its waves.
//
// Each frequency and spanwise mode is one surface wave. The model's own residual gives the quadratic terms,
// on a grid whose x stands for −speed × t, since all waves travel at about one speed. The amplitudes are kept
// in the frame that moves at that speed, so that steps may be many wavelengths long.
#pragma once

#include "physics/plate/surface_modes.hpp"
#include "solvers/residual.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

/// No waves have a larger rms, whatever the quadratic terms say.
inline constexpr double saturated_rms = 0.25;

class WaveMarch {
 public:
  /// Row n and column m + last_m() hold the coefficient of exp(i (l z − frequency(n) (t − x / speed))). The
  /// negative frequencies are their conjugates.
  using Waves = Eigen::ArrayXXcd;

  /// For frequencies up to about `top`. The record is a whole number of `interval`s long.
  WaveMarch(const Plant& plant, int last_m, double top, double interval, const Monitor& monitor);

  int count() const { return count_; }
  int last_m() const { return last_m_; }
  /// The intervals in the record.
  int samples() const { return samples_; }
  double frequency(int n) const { return (n + 1) * spacing_; }
  /// From the moving frame to the plate's, at x.
  Complex phase(int n, double x) const { return std::polar(1.0, frequency(n) * x / speed_); }

  static double rms(const Waves& waves) { return std::sqrt(2 * waves.abs2().sum()); }
  /// A unit flow in each frequency and mode, as the waves feel it through a Gaussian at `centre`.
  Waves spread(double sigma, double centre) const;
  /// At x, the waves that such flows launch.
  Waves launched(double sigma, double centre, double x, int input = 0) const;
  /// What a sensor makes of each wave, for the `slope` of a PointSeries.
  Waves readings(int slope) const;
  /// As linear theory has them, `distance` further on.
  Waves carried(const Waves& waves, double distance) const;
  /// The same with the quadratic terms. Returns whether they reached saturated_rms, at which they are held.
  /// `next_step` carries the length of the steps from one call to the next.
  bool advance(Waves& waves, double distance, double& next_step, const Monitor& monitor);
  /// The waves that jets with these flows launch by meeting `waves`.
  Waves scattered(const Waves& waves, const Waves& flows, int input = 0);

 private:
  using Modes = std::vector<std::vector<std::optional<SurfaceMode>>>;  // By m ≥ 0, then by n.
  Plant record_plant(const Plant& plant) const;
  const std::optional<SurfaceMode>& mode(int n, int m) const { return modes_[std::abs(m)][n]; }
  /// The residual of these waves, with the near field of any flows, as it feeds each mode.
  Waves projected(const Waves& waves, const Waves* flows, int input = 0);
  Waves quadratic(const Waves& waves);

  int count_, last_m_, samples_;
  double spacing_;
  Modes modes_;
  double speed_;
  Plant plant_;
  std::vector<int> parities_;
  Residual residual_;
  ModeArray y_, y_t_, f_;
  Waves rates_;                  // Along x, in the moving frame.
  std::vector<Waves> launches_;  // For each input.
  Waves linear_;                 // The linear terms of the residual, which the rates have already.
  double longest_step_ = HUGE_VAL;
};

}  // namespace stillfilm
