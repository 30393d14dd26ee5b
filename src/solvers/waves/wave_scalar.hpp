// A scalar on a travelling wave, far from the inlet. One that saturates goes as exp(−βx) φ(x − ct, s), and
// any other is steady in the wave's frame. It takes Chebyshev collocation through the depth, and upwind
// differences of fifth order along the wave.
#pragma once

#include <vector>

#include "linalg/dense.hpp"
#include "physics/transfer/scalar.hpp"
#include "solvers/waves/travelling_wave.hpp"

namespace stillfilm {

struct WaveScalar {
  double decay = 0;  ///< β
  double flux = 0;   ///< The mean of ∂θ/∂n on the driving side, but for the slope of the surface.
  Matrix deficit;    ///< At rising Chebyshev points in s, and at even points of one wavelength. At most 1.

  /// At any depth and share of a wavelength.
  double at(double s, double phase) const;
};

/// On `nx` points of one wavelength and `ny` through the depth. The search for β starts from `guess`.
WaveScalar scalar_on_wave(const Scalar& scalar, const TravellingWave& wave, int nx, int ny, double guess);

/// The same for a flat film.
WaveScalar scalar_on_flat_film(const Scalar& scalar, double thickness, int ny);

/// In bytes.
double scalar_on_wave_memory(int nx, int ny);

}  // namespace stillfilm
