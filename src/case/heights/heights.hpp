// A user's own surface: from its file to Heights, and from those to the case's grid.
#pragma once

#include <filesystem>

#include "physics/scales.hpp"
#include "spectral/fourier_grid.hpp"
#include "stillfilm/case.hpp"

namespace stillfilm {

/// From CSV or NetCDF, for the domain of `grid`. Throws InputError rather than guess.
Heights read_heights(const std::filesystem::path& file, const FourierGrid& grid, const Scales& scales);

/// Resamples heights that are too many to keep in a case file. Ragged ones stay, for their rule to refuse.
void thin_out(Heights& heights, const FourierGrid& grid);

/// h − 1 at the points of `grid`.
Field waves_at_points(const Heights& heights, const FourierGrid& grid);

/// The rms of what that leaves out, over the rms of the waves.
double share_beyond_grid(const Heights& heights, const FourierGrid& grid);

/// Whether the last row or column looks like the first once more.
bool repeats_first_points(const Heights& heights, const FourierGrid& grid);

}  // namespace stillfilm
