// A travelling wave, followed as the Reynolds number or the length changes.
#pragma once

#include <string>

#include "solvers/waves/wave_equations.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

struct WaveBranch {
  std::vector<TravellingWave> waves;  ///< In the order of arclength, from the first.
  std::vector<double> folds;          ///< The values at which the parameter turns round.
  bool arrived = false;
  std::string end;  ///< Why it stops, as in "it merges with the flat film".
};

/// Sets out towards the value `to`, and goes on through any folds until it gets there or the branch ends.
WaveBranch follow_wave(const TravellingWave& first, BranchParameter parameter, double to,
                       const Monitor& monitor);

}  // namespace stillfilm
