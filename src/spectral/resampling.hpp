// A field on other points of its domain, by Fourier interpolation or truncation.
#pragma once

#include "spectral/fourier_grid.hpp"

namespace stillfilm {

/// Both are a user's fields, on the points of a FourierGrid::seen().
Field resampled(const Field& values, const FourierGrid& from, int nx, int nz);

}  // namespace stillfilm
