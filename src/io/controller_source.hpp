// controller.h and controller.c: a reduced controller as C99, with no dependencies and no allocation.
#pragma once

#include <string>

#include "control/controller/controller_model.hpp"

namespace stillfilm {

std::string controller_header(const StateSpace& observer, const ControllerModel& model);
std::string controller_source(const StateSpace& observer, const ControllerModel& model);

}  // namespace stillfilm
