// A field on other points of its domain, by Fourier interpolation or truncation.
#pragma once

#include "spectral/fourier_grid.hpp"

namespace stillfilm {

/// The rows of a plate's field, each followed by its mirror image, so that their ends join up.
Field with_mirror_image(const Field& values, int nx);

Field resampled(const Field& values, const FourierGrid& from, int nx, int nz);

}  // namespace stillfilm
