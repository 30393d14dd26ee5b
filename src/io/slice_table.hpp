// inside.csv: the temperature and the concentration under some waves, which is what a report draws.
#pragma once

#include <string>

#include "simulation/simulation.hpp"

namespace stillfilm {

/// Along the row of the highest crest, over the stretch where the waves leave `grid`.
std::string slice_table(const Snapshot& film, const FourierGrid& grid);

}  // namespace stillfilm
