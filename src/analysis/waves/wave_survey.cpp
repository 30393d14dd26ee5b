#include "analysis/waves/wave_survey.hpp"

#include <fmt/format.h>

#include "core/parallel.hpp"
#include "simulation/resolution.hpp"
#include "solvers/waves/find_wave.hpp"
#include "solvers/waves/wave_stability.hpp"

namespace stillfilm {
namespace {

constexpr std::array harmless_wave_tail = {harmless_share[0], harmless_share[2]};
constexpr int most_wave_points = 1024, most_wave_polynomials = 16;

}  // namespace

std::string coarse_side(const TravellingWave& wave) {
  const std::array<double, 2> tails = wave.tails();
  if (tails[0] > harmless_wave_tail[0]) return fmt::format("grid.nx = {}", wave.plant.grid.nx());
  return tails[1] > harmless_wave_tail[1] ? fmt::format("grid.ny = {}", wave.plant.ny) : "";
}

TravellingWave resolved_wave(Plant plant, int crests, std::array<bool, 3> automatic, const Monitor& monitor) {
  if (automatic[0])
    plant.grid = plant.grid.with_points(std::max(plant.grid.nx(), quick_size(16.0 * crests)), 1);
  while (true) {
    TravellingWave wave = find_wave(plant, crests, monitor);
    const std::array<double, 2> tails = wave.tails();
    const bool longer =
        automatic[0] && tails[0] > harmless_wave_tail[0] / 2 && plant.grid.nx() < most_wave_points;
    const bool deeper =
        automatic[2] && tails[1] > harmless_wave_tail[1] / 2 && plant.ny < most_wave_polynomials;
    if (longer) plant.grid = plant.grid.with_points(quick_size(1.3 * plant.grid.nx()), 1);
    if (deeper) plant.ny += 2;
    if (longer || deeper) continue;
    if (const std::string side = coarse_side(wave); !side.empty()) {
      monitor.warn(
          fmt::format("{} is too coarse: its finest modes hold {:.2g}% of the wave's rms. Raise it, or set "
                      "it to \"auto\".",
                      side, 100 * tails[side.starts_with("grid.nx") ? 0 : 1]));
    }
    return wave;
  }
}

std::vector<Complex> spanwise_eigenvalues(const TravellingWave& wave, const FourierGrid& grid,
                                          const Monitor& monitor) {
  std::vector<Complex> values(grid.max_m() + 1);
  WaveRows rows;
  parallel_for(grid.max_m() + 1, monitor, [&](int m, const Monitor& relay) {
    relay.progress("the wave's stability", 1.0 * m / values.size());
    values[m] = leading_disturbance(wave, grid.l(m), rows, relay);
  });
  monitor.progress("the wave's stability", 1);
  return values;
}

}  // namespace stillfilm
