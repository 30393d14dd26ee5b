// A film in VTK's XML formats: a structured grid for each time, and ParaView's list of them.
#pragma once

#include <string>
#include <vector>

#include "physics/scales.hpp"
#include "simulation/simulation.hpp"

namespace stillfilm {

/// The bytes of a .vts file. Its points are (x, s h, z), at the record's depths or else at the wall and the
/// surface.
std::string vtk_grid(const Snapshot& record, const FourierGrid& grid, const Scales& scales);

/// The text of a .pvd file, from each time and the path of its grid.
std::string vtk_collection(const std::vector<std::pair<double, std::string>>& grids);

}  // namespace stillfilm
