// Long and steep waves, which are out of reach of a guess and slow to grow in a run. A short wave is
// stretched step by step, and its grid grows with it. Each step lengthens the flat part, and leaves the hump
// and its ripples as they are.
#pragma once

#include "solvers/waves/find_wave.hpp"

namespace stillfilm {

/// The shares of TravellingWave::tails() that a grid may leave.
using TailLimits = std::array<double, 2>;

/// On a grid that is raised until it keeps to the limits, or can grow no more. Empty if the wave is lost.
std::optional<TravellingWave> refined_wave(TravellingWave wave, TailLimits limits, const Monitor& monitor);

// Each of these gives one crest, on a rough grid of its own choice, and may throw NoWave.

/// Of the period's length, and of mean thickness 1.
TravellingWave stretched_wave(const Plant& period, const Monitor& monitor);
/// Of this frequency, with the flat film's flow.
TravellingWave forced_wave(const Plant& plant, double frequency, const Monitor& monitor);

/// The length from which a wave is better stretched than run.
double length_to_stretch(const Plant& plant);

}  // namespace stillfilm
