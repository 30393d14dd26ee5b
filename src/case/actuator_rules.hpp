// The rules and cautions for actuators, a draught, and their schedules.
#pragma once

#include <string>
#include <vector>

#include "stillfilm/case.hpp"

namespace stillfilm {

void validate_actuator_layouts(const Case& c);
/// Their layouts too.
void validate_actuators(const Case& c);

/// With `own_law`, the user's own code may command them.
std::vector<std::string> actuator_cautions(const Case& c, bool own_law);

}  // namespace stillfilm
