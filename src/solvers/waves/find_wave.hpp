// Finds a travelling wave. A film may have several of one length, so it looks first for the one on which a
// run of one wavelength settles, and then along the branch that leaves the flat film at its neutral
// wavelength.
#pragma once

#include "solvers/waves/wave_equations.hpp"
#include "stillfilm/error.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

/// The rms of the residual that a wave may keep.
inline constexpr double wave_tolerance = 1e-10;

/// Its message says why the plant has no such wave.
struct NoWave : InputError {
  using InputError::InputError;
};

/// The wave with this many crests in the plant's length, on its points in x. Throws NoWave.
TravellingWave find_wave(const Plant& plant, int crests, const Monitor& monitor);

/// The rms of F.
double residual_of(const TravellingWave& wave);

}  // namespace stillfilm
