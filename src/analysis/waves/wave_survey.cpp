#include "analysis/waves/wave_survey.hpp"

#include <fmt/format.h>

#include "core/parallel.hpp"
#include "simulation/resolution.hpp"
#include "solvers/waves/wave_stability.hpp"
#include "solvers/waves/wave_walk.hpp"

namespace stillfilm {
namespace {

constexpr std::array harmless_wave_tail = {harmless_share[0], harmless_share[2]};

/// With one crest, on a grid that may be neither the period's nor fine enough.
TravellingWave first_wave(const Plant& period, std::optional<double> frequency, bool may_stretch,
                          const Monitor& monitor) {
  if (frequency) return forced_wave(period, *frequency, monitor);
  if (may_stretch && period.grid.length() > length_to_stretch(period)) {
    try {
      return stretched_wave(period, monitor);
    } catch (const NoWave&) {  // NOLINT(bugprone-empty-catch)
      // A run may yet find one, and otherwise says more of why there is none.
    }
  }
  return single_wave(period, monitor);
}

}  // namespace

std::string coarse_side(const TravellingWave& wave) {
  const std::array<double, 2> tails = wave.tails();
  if (tails[0] > harmless_wave_tail[0]) return fmt::format("grid.nx = {}", wave.plant.grid.nx());
  return tails[1] > harmless_wave_tail[1] ? fmt::format("grid.ny = {}", wave.plant.ny) : "";
}

TravellingWave resolved_wave(Plant plant, int crests, std::optional<double> frequency,
                             std::array<bool, 3> automatic, const Monitor& monitor) {
  if (automatic[0])
    plant.grid = plant.grid.with_points(std::max(plant.grid.nx(), quick_size(16.0 * crests)), 1);
  const Plant period = period_of(plant, crests);
  const TravellingWave first = first_wave(period, frequency, automatic[0], monitor);
  const TravellingWave start = first.on(std::max(period.grid.nx(), automatic[0] ? first.plant.grid.nx() : 0),
                                        std::max(period.ny, automatic[2] ? first.plant.ny : 0));
  const TailLimits limits = {automatic[0] ? harmless_wave_tail[0] / 2 : HUGE_VAL,
                             automatic[2] ? harmless_wave_tail[1] / 2 : HUGE_VAL};
  const std::optional<TravellingWave> one = refined_wave(start, limits, monitor);
  if (!one) throw NoWave("Newton's method loses the wave as its grid is refined; try another grid");
  const int nx = one->plant.grid.nx() > period.grid.nx() ? crests * one->plant.grid.nx() : plant.grid.nx();
  TravellingWave wave = repeated_wave(*one, crests, nx, monitor);
  if (const std::string side = coarse_side(wave); !side.empty()) {
    monitor.warn(
        fmt::format("{} is too coarse: its finest modes hold {:.2g}% of the wave's rms. Raise it, or set "
                    "it to \"auto\".",
                    side, 100 * wave.tails()[side.starts_with("grid.nx") ? 0 : 1]));
  }
  return wave;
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
