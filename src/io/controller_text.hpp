// The parts of controller.c that all its forms share. A form supplies these functions:
//
//     read_heights(state, heights)            takes the readings of an update
//     output(state, row)                      a command, or after those h − 1 at a jet, for a guard
//     advance(state, amplitudes, blowing)     learns what the first `blowing` pumps were told
#pragma once

#include <string>

#include "control/controller/controller_model.hpp"

namespace stillfilm {

std::string c_table(const std::string& declaration, const Matrix& values, int digits = 17);

/// The positions, dot() and is_missing().
std::string c_opening(const ControllerModel& model);
/// The limit, the guard and the public functions.
std::string c_closing(const ControllerModel& model);

}  // namespace stillfilm
