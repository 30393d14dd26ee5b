// A travelling wave on a grid that holds it, and which of its disturbances grow.
#pragma once

#include <array>
#include <string>

#include "solvers/waves/wave_equations.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

/// Raises the sides of the grid that are `automatic`, as in Grid, until they hold the wave. Warns of the
/// others. With a `frequency` the wave has the flat film's flow, and a length of its own.
TravellingWave resolved_wave(Plant plant, int crests, std::optional<double> frequency,
                             std::array<bool, 3> automatic, const Monitor& monitor);

/// Which side of its grid is too coarse for the wave, as "grid.nx = 32"; empty if none is.
std::string coarse_side(const TravellingWave& wave);

/// The leading eigenvalue for each m that `grid` holds, from 0 on.
std::vector<Complex> spanwise_eigenvalues(const TravellingWave& wave, const FourierGrid& grid,
                                          const Monitor& monitor);

}  // namespace stillfilm
