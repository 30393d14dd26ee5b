#pragma once

#include <cstdint>

#include "spectral/fourier_grid.hpp"

namespace stillfilm {

/// h − 1 and q − 2/3.
struct FilmSpectra {
  Spectrum h, q;
  /// Of the model, if the two are added to another film than the flat one.
  std::vector<Spectrum> unknowns = {};
};

/// Σ amplitude cos(kx + lz + phase), or between walls its even part. The grid must hold each mode.
Spectrum spectrum_of(const std::vector<Wave>& waves, const FourierGrid& grid);

/// h = 1 + those waves + noise, and q = 2h³/3.
FilmSpectra initial_film(const std::vector<Wave>& waves, double noise, std::uint64_t seed,
                         const FourierGrid& grid);

/// With q = 2h³/3, from h − 1 at the points of grid.seen().
FilmSpectra film_of_surface(const Field& waves, const FourierGrid& grid);

}  // namespace stillfilm
