// The end of a branch on a wave of N ≥ 4 times its crests.
//
// The harmonics that this wave lacks vanish as the root of the distance to it, and their phase is held ever
// more weakly. So the steps shrink to a crawl, and just before the end they slip on to another branch. The
// end is extrapolated instead. For N = 2 those harmonics simply change sign, and for N = 3 the branch passes
// through.
#pragma once

#include <span>

#include "solvers/waves/wave_equations.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

struct Resonance {
  TravellingWave wave;  ///< On which the branch ends.
  int crests;           ///< Of that wave.
  double parameter;     ///< The logarithm of the branch's, there.
};

/// Empty unless the last of these waves, which follow one another on a branch, is all but at such an end.
std::optional<Resonance> meeting_ahead(WaveEquations& equations, std::span<const TravellingWave> waves,
                                       const Monitor& monitor);

}  // namespace stillfilm
