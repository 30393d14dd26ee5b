// Results in SI units. Lengths scale with the thickness h, speeds with the surface speed U, times with h/U.
#pragma once

#include "workflows/commands.hpp"

namespace stillfilm {

/// If the film was given in SI units, adds `si` to the summary: the scales, and each result that has a unit.
void add_si_units(const Case& c, Json& summary);

}  // namespace stillfilm
