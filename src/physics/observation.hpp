#pragma once

#include "physics/state_layout.hpp"
#include "spectral/fourier_grid.hpp"

namespace stillfilm {

/// What a law may read of a simulated film at one time, as departures from the flat film on the case's grid.
/// Each spectrum is computed when asked for, without allocating.
class Observation {
 public:
  virtual ~Observation() = default;

  /// One component of the state x of the simulated model's ModeSystem.
  virtual const Spectrum& state(int component) = 0;
  /// Without the part that follows the inputs at once, which is ModeSystem::d.
  virtual const Spectrum& output(Observable which) = 0;

  const Spectrum& height() { return state(0); }
  const Spectrum& flux() { return output(Observable::q); }
};

}  // namespace stillfilm
