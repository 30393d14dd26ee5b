#include "physics/initial_film.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "core/random.hpp"
#include "spectral/transform.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

// Adds Re(c exp(i (k x + l z))).
void add_wave(Spectrum& h, const FourierGrid& grid, Mode mode, Complex c) {
  if (!grid.holds(mode)) {
    throw InputError(
        fmt::format("initial.waves: mode = [{}, {}]: the grid does not hold it", mode.n, mode.m));
  }
  if (mode.n >= 0) h[grid.index(mode)] += c / 2.0;
  if (mode.n <= 0) h[grid.index({-mode.n, -mode.m})] += std::conj(c) / 2.0;
}

// White noise of unit rms, in the waves longer than about four thicknesses. Each mode has its own stream, so
// every grid that resolves those waves starts from the same film.
Spectrum unit_noise(const FourierGrid& grid, std::uint64_t seed) {
  const auto last_mode = [](double size, int points) {
    const int resolved = std::min(std::max(points / 4, 1), (points - 1) / 2);
    return static_cast<int>(std::min(std::max(size / 4, 2.0), 1.0 * resolved));
  };
  const int last_m = last_mode(grid.width(), grid.nz());
  Spectrum noise(grid.spectrum_size());
  for (int n = 0; n <= last_mode(grid.length(), grid.nx()); ++n) {
    for (int m = n == 0 ? 1 : -last_m; m <= last_m; ++m) {
      Random random(seed, (std::uint64_t{1} << 48U) + (static_cast<std::uint64_t>(n) << 24U) + m);
      add_wave(noise, grid, {n, m}, {random.normal(), random.normal()});
    }
  }
  const double rms = std::sqrt(grid.mean_product(noise, noise));
  for (Complex& c : noise) c = rms > 0 ? c / rms : 0;
  return noise;
}

}  // namespace

FilmSpectra initial_film(const std::vector<Wave>& waves, double noise, std::uint64_t seed,
                         const FourierGrid& grid) {
  Spectrum h = noise > 0 ? unit_noise(grid, seed) : Spectrum(grid.spectrum_size());
  for (Complex& c : h) c *= noise;
  for (const Wave& wave : waves) add_wave(h, grid, wave.mode, wave.amplitude * std::polar(1.0, wave.phase));

  Transform transform(grid);
  Field field = transform.to_field(h);
  if (const double least = 1 + std::ranges::min(field); !(least > 0)) {
    throw InputError(
        fmt::format("initial.waves and initial.noise = {} give a least thickness of {:.3g}: the film "
                    "must start with h > 0",
                    noise, least));
  }
  for (double& wave : field) wave = 2 * wave * (1 + wave + wave * wave / 3);
  return {std::move(h), transform.to_spectrum(field)};
}

}  // namespace stillfilm
