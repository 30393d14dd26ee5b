// What a summary says of the steady film under the actuators' bias.
#pragma once

#include "control/laws/law.hpp"
#include "workflows/results.hpp"

namespace stillfilm {

/// Adds the section `steady`, and stores dents.csv. Does nothing unless the law's chain has that film.
void add_dents(Json& summary, const Rig& rig, const DesignedLaw& law, Results& results);

}  // namespace stillfilm
