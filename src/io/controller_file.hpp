// controller.nc: a ControllerModel, which Controller loads. docs/estimator.md describes its variables.
#pragma once

#include <filesystem>

#include "control/controller_model.hpp"
#include "io/dataset.hpp"

namespace stillfilm {

Dataset controller_dataset(const Film& film, const ControllerModel& model);

/// The file appears under its name only when it is complete. `film` is the one it was designed for.
void write_controller_file(const std::filesystem::path& path, const Film& film, const ControllerModel& model);

/// Gives back exactly what was written.
ControllerModel read_controller_file(const std::filesystem::path& path);

}  // namespace stillfilm
