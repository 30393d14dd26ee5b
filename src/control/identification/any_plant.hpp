// A controller for a plant that has no case, from arrays in any units.
#pragma once

#include "control/identification/learning.hpp"

namespace stillfilm {

/// The readings of `logs` are as the plant gave them. `protect` counts from 1, and if it is empty all are
/// protected. Throws InputError if the logs do not agree, are too short or have too little dither.
ControllerModel controller_for_any_plant(std::vector<Recording> logs, const std::vector<int>& protect,
                                         std::optional<double> limit, const Monitor& monitor);

}  // namespace stillfilm
