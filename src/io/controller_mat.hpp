// controller.mat: a reduced controller for MATLAB and python-control. docs/rig.md describes its variables.
#pragma once

#include <filesystem>

#include "control/controller/controller_model.hpp"

namespace stillfilm {

/// Version 2 brought the forecast, which takes the place of a missing reading.
inline constexpr int exported_controller_version = 2;

/// The file appears under its name only when it is complete.
void write_controller_mat(const std::filesystem::path& path, const StateSpace& observer,
                          const ControllerModel& model);

}  // namespace stillfilm
