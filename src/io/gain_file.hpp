// gain.nc: each actuator's gain as fields, for people, and the cell's Fourier coefficients, to be read back.
#pragma once

#include <filesystem>

#include "control/design/lqr_design.hpp"
#include "storage/netcdf_file.hpp"

namespace stillfilm {

/// Version 1 had `coefficients` over (cell, state, n, m, part), and always the largest group of translations.
/// Version 3 brought groups of any kind, a moving wall and side walls; a gain without them is still
/// version 2.
inline constexpr FileFormat gain_format{"gain", 4};

/// The part that is for people, whole.
Dataset gain_dataset(const Design& design);

/// Streams one field at a time. The file appears under its name only when it is complete.
void write_gain_file(const std::filesystem::path& path, const Design& design, const Monitor& monitor = {});

/// Gives back exactly the gain that was written, on its own grid.
Design read_gain_file(const std::filesystem::path& path);

}  // namespace stillfilm
