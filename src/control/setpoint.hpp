// What turns a law that flattens the film into one that holds a steady surface. Every built-in law is linear,
// so
//
//     a = a₀ + law(film − film₀) = law(film) + bias,
//
// and an estimator needs no change. The bias is eased in once control starts.
#pragma once

#include <algorithm>
#include <vector>

#include "spectral/fourier_grid.hpp"

namespace stillfilm {

struct Setpoint {
  static constexpr double ramp = 20;  ///< The time over which it is eased in.

  std::vector<double> bias;
  std::vector<double> amplitudes;  ///< a₀
  Spectrum surface, target;        ///< Both less 1.
  /// A reduced estimator sees that surface less well, so these are added to its heights under the jets, and
  /// to the readings that it expects. They are empty for any other.
  std::vector<double> watched_bias = {}, expected_bias = {};

  /// From 0 at t = 0 to 1, with no kink.
  static double share_at(double time) {
    const double gone = std::clamp(time / ramp, 0.0, 1.0);
    return gone * gone * (3 - 2 * gone);
  }
};

}  // namespace stillfilm
