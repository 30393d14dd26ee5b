// controller.mat: a reduced controller for MATLAB and python-control. docs/rig.md describes its variables.
#pragma once

#include <filesystem>

#include "control/controller/controller_model.hpp"

namespace stillfilm {

/// Version 2 brought the forecast, which takes the place of a missing reading.
/// Version 3 brought bounds for each actuator, and calm readings; a controller without them is still
/// version 2.
int exported_version_of(const ControllerModel& model);

/// What each sensor reads of the calm film.
Vector calm_readings(const ControllerModel& model);
/// For each actuator: its lowest command, its highest, and the largest change in an update.
Matrix command_bounds(const ControllerModel& model);

/// The file appears under its name only when it is complete.
void write_controller_mat(const std::filesystem::path& path, const StateSpace& observer,
                          const ControllerModel& model);

}  // namespace stillfilm
