#include "control/guard.hpp"

#include <algorithm>
#include <cmath>

#include "spectral/point_series.hpp"

namespace stillfilm {

void Guard::apply(std::span<double> waves, std::span<double> commands) const {
  const std::size_t count = commands.size();
  const std::span<double> lowest = waves;
  const auto highest = [&](std::size_t i) { return reach[i] * (1 - floor); };
  double scale = 1;
  for (std::size_t i = 0; i < count; ++i) {
    lowest[i] = -reach[i] * std::max(0.0, 1 + waves[i] - floor);
    const double bound = commands[i] > 0 ? highest(i) : std::max(-lowest[i], least_share * highest(i));
    if (scale * std::abs(commands[i]) > bound) scale = bound / std::abs(commands[i]);
  }

  // What clipping adds is taken from the others, in proportion to the room that they have.
  double added = 0, room = 0;
  for (std::size_t i = 0; i < count; ++i) {
    added += std::max(0.0, lowest[i] - scale * commands[i]);
    commands[i] = std::max(lowest[i], scale * commands[i]);
    room += commands[i] - lowest[i];
  }
  if (added == 0 || room == 0) return;
  for (std::size_t i = 0; i < count; ++i)
    commands[i] -= std::min(1.0, added / room) * (commands[i] - lowest[i]);
}

std::optional<Guard> guard_for(const Rig& rig, const Timing& timing) {
  if (!rig.floor) return std::nullopt;
  const FourierGrid& grid = rig.plant.grid;
  // The time in which a jet may take all that the film has to spare. Inertia keeps the liquid moving after
  // the jet has stopped, and so do late readings and slow pumps.
  const double time = std::max(1.0, std::sqrt(rig.plant.film.reynolds / 12)) / 3 + timing.interval +
                      timing.delay + timing.lag;

  // Neighbours that overlap may all suck at once.
  Guard guard{*rig.floor, std::vector<double>(rig.jets.size(), 1)};
  PointSeries(grid, rig.jets).sample(Jets(grid, rig.jets, rig.jet_size).spread(guard.reach), guard.reach);
  for (double& reach : guard.reach) reach = 1 / (time * reach);
  return guard;
}

}  // namespace stillfilm
