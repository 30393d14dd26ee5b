#pragma once

#include <cstdint>

#include "spectral/fourier_grid.hpp"

namespace stillfilm {

/// h − 1 and q − 2/3.
struct FilmSpectra {
  Spectrum h, q;
};

/// h = 1 + Σ amplitude cos(kx + lz + phase) + noise, and q = 2h³/3. Throws InputError unless h > 0.
FilmSpectra initial_film(const std::vector<Wave>& waves, double noise, std::uint64_t seed,
                         const FourierGrid& grid);

}  // namespace stillfilm
