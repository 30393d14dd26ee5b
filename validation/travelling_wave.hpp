// Measures the steady wave into which a two-dimensional film settles.
#pragma once

#include <algorithm>

#include "case/build.hpp"
#include "simulation/simulation.hpp"
#include "spectral/transform.hpp"

namespace stillfilm {

struct SettledWave {
  double speed, max_h, min_h;
};

/// One wavelength, run for `settling` time units from a small sine.
inline SettledWave travelling_wave(Case c, double settling) {
  c.grid.nz = 1;
  c.initial.waves = {{{1, 0}, 0.1, 0}};
  c.actuators.layout.grid = {1, 1};
  c.simulation.start = -settling - 1;
  ClosedLoopSimulation simulation(setup_of(c), open_chain(rig_of(c)));
  simulation.advance_to(-1);
  const Complex before = simulation.observation().height()[1];
  simulation.advance_to(0);
  const Spectrum& h = simulation.observation().height();

  // The extremes fall between grid points, so they are read from the Fourier series.
  const FourierGrid grid = grid_of(c);
  const FourierGrid fine(c.domain, 8192, 1);
  const auto [low, high] = std::ranges::minmax(Transform(fine).to_field(fine.resample(h, grid)));
  return {std::arg(before / h[1]) / grid.k(1), 1 + high, 1 + low};
}

/// The 7 Hz wave of Malamataris, Vlachogiannis and Bontozoglou (2002), scaled by its mean thickness.
inline Case malamataris_case() {
  Case c;
  c.film = {.reynolds = 27.85, .capillary = 0.01391, .angle_rad = 6.4 * pi / 180};
  c.domain.length = 25.30;
  return c;
}

}  // namespace stillfilm
