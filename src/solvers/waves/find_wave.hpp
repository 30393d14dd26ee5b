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

// Its steps, each of which may throw NoWave.

/// One crest's share of the plant.
Plant period_of(const Plant& plant, int crests);
TravellingWave single_wave(const Plant& period, const Monitor& monitor);
/// Several of them, to the full tolerance.
TravellingWave repeated_wave(const TravellingWave& one, int crests, int nx, const Monitor& monitor);

/// Above which the flat film's waves decay.
double neutral_wavenumber(const Plant& plant);
/// By Newton's method. Empty if that fails, or ends on the flat film.
std::optional<TravellingWave> solved_wave(const TravellingWave& guess, double tolerance,
                                          const Monitor& monitor);

/// The rms of F.
double residual_of(const TravellingWave& wave);

}  // namespace stillfilm
