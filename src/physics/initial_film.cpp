#include "physics/initial_film.hpp"

#include <algorithm>

#include "core/geometry.hpp"
#include "core/random.hpp"
#include "spectral/transform.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

// Adds Re(c exp(i (k x + l z))).
void add_wave(Spectrum& h, const FourierGrid& grid, Mode mode, Complex c) {
  if (!grid.holds(mode)) throw InputError("the grid does not hold the mode " + mode_text(mode));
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
  const int last_m = last_mode(grid.period(), grid.nz());
  Spectrum noise(grid.spectrum_size());
  for (int n = 0; n <= last_mode(grid.length(), grid.nx()); ++n) {
    for (int m = n == 0 ? 1 : -last_m; m <= last_m; ++m) {
      Random random(seed, (std::uint64_t{1} << 48U) + (static_cast<std::uint64_t>(n) << 24U) + m);
      add_wave(noise, grid, {n, m}, {random.normal(), random.normal()});
    }
  }
  noise = grid.evened(std::move(noise));
  const double rms = std::sqrt(grid.mean_product(noise, noise));
  for (Complex& c : noise) c = rms > 0 ? c / rms : 0;
  return noise;
}

FilmSpectra with_nusselt_flux(Spectrum h, const FourierGrid& grid) {
  Transform transform(grid);
  Field field = transform.to_field(h);
  for (double& wave : field) wave = 2 * wave * (1 + wave + wave * wave / 3);
  return {std::move(h), transform.to_spectrum(field)};
}

}  // namespace

Spectrum spectrum_of(const std::vector<Wave>& waves, const FourierGrid& grid) {
  Spectrum h(grid.spectrum_size());
  for (const Wave& wave : waves) add_wave(h, grid, wave.mode, wave.amplitude * std::polar(1.0, wave.phase));
  return grid.evened(std::move(h));
}

FilmSpectra initial_film(const std::vector<Wave>& waves, double noise, std::uint64_t seed,
                         const FourierGrid& grid) {
  Spectrum h = noise > 0 ? unit_noise(grid, seed) : Spectrum(grid.spectrum_size());
  for (Complex& c : h) c *= noise;
  std::ranges::transform(h, spectrum_of(waves, grid), h.begin(), std::plus{});
  return with_nusselt_flux(std::move(h), grid);
}

FilmSpectra film_of_surface(const Field& waves, const FourierGrid& grid) {
  const Field joined = grid.unfolded(grid.topology().joined(waves, grid.shown().nx()));
  const FourierGrid whole = grid.in_box(static_cast<int>(joined.size()) / grid.nz()).downhill();
  return with_nusselt_flux(grid.topology().carried(Transform(whole).to_spectrum(joined), whole, grid), grid);
}

}  // namespace stillfilm
