// target.nc: a target, the steady surface that comes nearest to it, and the amplitudes that hold that.
#pragma once

#include "control/setpoint.hpp"
#include "physics/scales.hpp"
#include "storage/netcdf_file.hpp"

namespace stillfilm {

inline constexpr FileFormat target_format{"target", 1};

/// Adds its variables to a dataset that has the dimension `actuator`, and none yet for z and x.
void add_setpoint(Dataset& data, const Setpoint& setpoint, const FourierGrid& grid);

Dataset target_dataset(const Setpoint& setpoint, const FourierGrid& grid, const std::vector<Point>& jets,
                       const Scales& scales);

}  // namespace stillfilm
