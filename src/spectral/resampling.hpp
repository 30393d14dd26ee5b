// A field on other points of its domain, by Fourier interpolation or truncation.
#pragma once

#include "spectral/fourier_grid.hpp"

namespace stillfilm {

Field resampled(const Field& values, const FourierGrid& from, int nx, int nz);

}  // namespace stillfilm
