// A user's own surface: from Heights to the case's grid.
#pragma once

#include <string>

#include "spectral/fourier_grid.hpp"
#include "stillfilm/case.hpp"

namespace stillfilm {

/// Resamples heights that are too many to keep in a case file, and says whether it did. Ragged ones stay, for
/// their rule to refuse.
bool thin_out(Heights& heights, const FourierGrid& grid, const std::string& section);

/// h − 1 at the points of `grid`.
Field waves_at_points(const Heights& heights, const FourierGrid& grid);

/// The rms of what that leaves out, over the rms of the waves.
double share_beyond_grid(const Heights& heights, const FourierGrid& grid);

/// Whether the last row or column looks like the first once more.
bool repeats_first_points(const Heights& heights, const FourierGrid& grid);

}  // namespace stillfilm
