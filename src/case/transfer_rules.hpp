// The rules and cautions of [heat] and [solute].
#pragma once

#include <string>
#include <vector>

#include "stillfilm/case.hpp"

namespace stillfilm {

void validate_transfer(const Case& c);
std::vector<std::string> transfer_cautions(const Case& c);

/// For heat that passes through the film at this many times the flat film's rate. Empty unless it could
/// evaporate over a tenth of the liquid.
std::string caution_of_evaporation(const Case& c, double enhancement);

}  // namespace stillfilm
