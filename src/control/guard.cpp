#include "control/guard.hpp"

#include <algorithm>
#include <cmath>

#include "spectral/point_series.hpp"

namespace stillfilm {

namespace {

/// The most by which a unit of the group's input thins the film. Air or heat makes a dent, and no more.
/// Suction drains the film for all of this time.
double thinning(const ActuatorGroup& group, const Plant& plant, double time, double k, double l) {
  if (!group.dry()) return time;
  const FilmConstants film(plant.film);
  const double square = k * k + l * l;
  const double blowing =
      kind_of(group.kind).as_blowing(plant.film, group.shear, group.size.sigmas(plant.grid)[0], square);
  return blowing / (std::hypot(film.wave_speed() * k, square * film.stiffness(k, l) / 3) + 1e-9);
}

}  // namespace

void Guard::apply(std::span<double> waves, std::span<double> commands) const {
  const std::size_t count = commands.size();
  const std::span<double> lowest = waves;
  const auto turn_air_round = [&] {
    for (std::size_t i = 0; i < count; ++i) commands[i] *= std::copysign(1, reach[i]);
  };
  turn_air_round();
  double scale = 1;
  for (std::size_t i = 0; i < count; ++i) {
    const double highest = std::abs(reach[i]) * (1 - floor);
    lowest[i] = -std::abs(reach[i]) * std::max(0.0, 1 + waves[i] - floor);
    const double bound = commands[i] > 0 ? highest : std::max(-lowest[i], least_share * highest);
    if (scale * std::abs(commands[i]) > bound) scale = bound / std::abs(commands[i]);
  }

  // What clipping adds is taken from the others, in proportion to the room that they have.
  double added = 0, room = 0;
  for (std::size_t i = 0; i < count; ++i) {
    if (reach[i] > 0) added += std::max(0.0, lowest[i] - scale * commands[i]);
    commands[i] = std::max(lowest[i], scale * commands[i]);
    if (reach[i] > 0) room += commands[i] - lowest[i];
  }
  for (std::size_t i = 0; i < count && added > 0 && room > 0; ++i) {
    if (reach[i] > 0) commands[i] -= std::min(1.0, added / room) * (commands[i] - lowest[i]);
  }
  turn_air_round();
}

std::optional<Guard> guard_for(const Rig& rig, const Timing& timing) {
  if (!rig.floor) return std::nullopt;
  const FourierGrid& grid = rig.plant.grid;
  Guard guard{*rig.floor, std::vector<double>(rig.jets.size(), 1)};
  Jets jets(grid, rig.jets, rig.actuators);
  GroupSeries points(grid, rig.jets, rig.actuators);
  for (int g = 0; g < rig.actuators.count(); ++g) {
    const ActuatorGroup& group = rig.actuators.groups[g];
    // The time in which a jet may take all that the film has to spare. Inertia keeps the liquid moving after
    // the jet has stopped, and so do late readings and slow pumps.
    const double time = std::max(1.0, std::sqrt(rig.plant.film.reynolds / 12)) / 3 + timing.interval +
                        timing.delay + group.delay + group.lag;
    const auto effect = [&](double k, double l) { return thinning(group, rig.plant, time, k, l); };
    // Neighbours that overlap may all act at once.
    points.sample(g, grid.times(jets.of_group(guard.reach, g), effect), guard.reach);
  }
  for (long i = 0; double& reach : guard.reach)
    reach = std::copysign(1, rig.actuators.of(i++).worth(grid, rig.plant.film)) / (std::abs(reach) + 1e-300);
  return guard;
}

}  // namespace stillfilm
