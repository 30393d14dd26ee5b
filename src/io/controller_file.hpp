// controller.nc: a ControllerModel, which Controller loads. docs/results.md describes its variables.
#pragma once

#include <filesystem>

#include "control/controller/controller_model.hpp"
#include "storage/dataset.hpp"

namespace stillfilm {

Dataset controller_dataset(const ControllerModel& model);

/// The file appears under its name only when it is complete.
void write_controller_file(const std::filesystem::path& path, const ControllerModel& model);

bool is_controller_file(const std::filesystem::path& path);

/// Gives back exactly what was written.
ControllerModel read_controller_file(const std::filesystem::path& path);

}  // namespace stillfilm
