#pragma once

#include "spectral/fourier_grid.hpp"

namespace stillfilm {

/// What a law may read of a simulated film at one time, as departures from the flat film on the case's grid.
/// Each spectrum is computed when asked for, without allocating.
class Observation {
 public:
  virtual ~Observation() = default;

  /// One component of the state x of the simulated model's ModeSystem.
  virtual const Spectrum& state(int component) = 0;
  /// ModeSystem::flux x: the flux q less the part flux_wall f that follows the wall's blowing at once.
  virtual const Spectrum& flux() = 0;

  const Spectrum& height() { return state(0); }
};

}  // namespace stillfilm
