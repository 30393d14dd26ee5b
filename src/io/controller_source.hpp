// controller.h and controller.c: a controller as C99, with no dependencies and no allocation.
#pragma once

#include <string>

#include "control/controller/controller_model.hpp"

namespace stillfilm {

struct ControllerCode {
  std::string header = {}, source = {};
  long states = 0;
  long multiplications = 0;  ///< Of an update.
};

std::string controller_header(const ControllerModel& model, long states);

/// With `observer` in place of the model's own form.
ControllerCode code_of(const StateSpace& observer, const ControllerModel& model);
/// For a model that has filters, or a bank of them.
ControllerCode code_of_filters(const ControllerModel& model);

}  // namespace stillfilm
