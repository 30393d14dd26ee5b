#include "case/keys.hpp"

#include <algorithm>
#include <string>

#include "case/text.hpp"

namespace stillfilm {

std::vector<Key> keys_of(Draft& draft) {
  using enum Dimension;
  Case& c = draft.c;
  return {
      {"film.reynolds", &c.film.reynolds},
      {"film.capillary", &c.film.capillary},
      {"film.angle_deg", &draft.angle_deg, degrees},
      {"film.angle_rad", &draft.angle_rad, radians},
      {"film.density", &draft.density, density},
      {"film.viscosity", &draft.viscosity, viscosity},
      {"film.kinematic_viscosity", &draft.kinematic_viscosity, kinematic_viscosity},
      {"film.surface_tension", &draft.surface_tension, surface_tension},
      {"film.thickness", &draft.thickness, thickness},
      {"film.flow_rate", &draft.flow_rate, flow_rate},
      {"film.gravity", &draft.gravity, gravity},
      {"domain.length", &c.domain.length, length},
      {"domain.width", &c.domain.width, length},
      {"domain.ends", &c.domain.ends},
      {"grid.nx", SideSlot{&c.grid.nx, &c.grid.automatic[0]}},
      {"grid.nz", SideSlot{&c.grid.nz, &c.grid.automatic[1]}},
      {"grid.ny", SideSlot{&c.grid.ny, &c.grid.automatic[2]}},
      {"initial.waves", &c.initial.waves, length},
      {"initial.noise", &c.initial.noise, length},
      {"initial.seed", &c.initial.seed},
      {"initial.from", &c.initial.from},
      {"initial.file", &draft.initial_file},
      {"initial.heights", &c.initial.heights, length},
      {"initial.wave", CountSlot{&c.initial.wave}},
      {"target.waves", &c.target.waves, length},
      {"target.file", &draft.target_file},
      {"target.heights", &c.target.heights, length},
      {"inlet.waves", &c.inlet.waves, length},
      {"inlet.noise", &c.inlet.noise, length},
      {"inlet.cutoff", &c.inlet.cutoff, frequency},
      {"inlet.seed", &c.inlet.seed},
      {"actuators.grid", &c.actuators.layout.grid},
      {"actuators.count", &draft.actuators.count},
      {"actuators.positions", &c.actuators.layout.positions, length},
      {"actuators.file", &draft.actuators.file},
      {"actuators.stagger", &c.actuators.layout.stagger},
      {"actuators.pattern", &c.actuators.layout.pattern},
      {"actuators.jitter", &c.actuators.layout.jitter},
      {"actuators.seed", &c.actuators.layout.seed},
      {"actuators.width", &c.actuators.width},
      {"actuators.diameter", &c.actuators.diameter, length},
      {"actuators.limit", &c.actuators.limit, flow},
      {"actuators.lag", QuietSlot{&c.actuators.lag, 0}, time},
      {"actuators.delay", QuietSlot{&c.actuators.delay, 0}, time},
      {"actuators.strength", QuietSlot{&c.actuators.strength, 1}},
      {"actuators.dead", &c.actuators.dead},
      {"control.law", &c.control.law},
      {"control.model", &c.control.model},
      {"control.weight", &c.control.weight},
      {"control.cost", &c.control.cost},
      {"control.protect", &c.control.protect, length},
      {"control.floor", &c.control.floor, length},
      {"control.flux", FluxSlot{&c.control.flux}},
      {"control.gain", &c.control.gain, flow_per_height},
      {"control.offset", &c.control.offset, length},
      {"control.gain_file", &c.control.gain_file},
      {"control.dither", QuietSlot{&c.control.dither, 0}, flow},
      {"control.protect_sensors", &c.control.protect_sensors},
      {"control.adapt", &c.control.adapt},
      {"control.expected_strength", QuietSlot{&c.control.expected_strength, 1}},
      {"simulation.model", &c.simulation.model},
      {"simulation.start", &c.simulation.start, time},
      {"simulation.end", &c.simulation.end, time},
      {"simulation.dt", &draft.dt, time},
      {"simulation.tolerance", &draft.tolerance},
      {"simulation.accuracy", &c.simulation.accuracy},
      {"output.interval", &c.output.interval, time},
      {"output.checkpoint_seconds", &c.output.checkpoint_seconds, clock_time},
      {"output.fields", &c.output.fields},
      {"output.log", &c.output.log},
      {"sensors.grid", &c.sensors.layout.grid},
      {"sensors.count", &draft.sensors.count},
      {"sensors.positions", &c.sensors.layout.positions, length},
      {"sensors.file", &draft.sensors.file},
      {"sensors.stagger", &c.sensors.layout.stagger},
      {"sensors.pattern", &c.sensors.layout.pattern},
      {"sensors.jitter", &c.sensors.layout.jitter},
      {"sensors.layout_seed", &c.sensors.layout.seed},
      {"sensors.dead", &c.sensors.dead},
      {"sensors.noise", &c.sensors.noise, length},
      {"sensors.offset", &c.sensors.offset, length},
      {"sensors.drift", &c.sensors.drift, speed},
      {"sensors.dropouts", QuietSlot{&c.sensors.dropouts, 0}},
      {"sensors.zeroing_time", &c.sensors.zeroing_time, time},
      {"sensors.interval", &c.sensors.interval, time},
      {"sensors.delay", &c.sensors.delay, time},
      {"sensors.warm_up", &c.sensors.warm_up, time},
      {"sensors.seed", &c.sensors.seed},
      {"sensors.height_disturbance", &c.sensors.height_disturbance},
      {"sensors.velocity_disturbance", &c.sensors.velocity_disturbance},
      {"sensors.disturbance_roll_off", &c.sensors.disturbance_roll_off},
      {"sensors.least_noise", &c.sensors.least_noise, length},
  };
}

const std::vector<std::string_view>& key_names() {
  static const std::vector<std::string_view> names = [] {
    Draft draft;
    std::vector<std::string_view> all;
    for (const Key& key : keys_of(draft)) all.push_back(key.name);
    return all;
  }();
  return names;
}

std::string_view nearest_key(std::string_view unknown) {
  const std::string_view closest = nearest(unknown, key_names());
  // The right word in the wrong section, or in none, is nearer than a misspelling in the right one.
  const auto word = [](std::string_view key) { return lowercase(key.substr(key.rfind('.') + 1)); };
  std::vector<std::string_view> namesakes;
  for (const std::string_view key : key_names()) {
    if (word(key) == word(unknown)) namesakes.push_back(key);
  }
  return namesakes.empty() ? closest : nearest(unknown, namesakes);
}

bool are_rivals(std::string_view a, std::string_view b) {
  using Group = std::vector<std::string_view>;
  static const std::vector<std::pair<Group, Group>> rivalries = {
      {{"film.angle_deg"}, {"film.angle_rad"}},
      {{"film.thickness"}, {"film.flow_rate"}},
      {{"film.reynolds"}, {"film.thickness", "film.flow_rate"}},
      {{"film.viscosity"}, {"film.kinematic_viscosity"}},
      {{"film.capillary"},
       {"film.density", "film.viscosity", "film.kinematic_viscosity", "film.surface_tension",
        "film.thickness", "film.flow_rate", "film.gravity"}},
      {{"initial.from"},
       {"initial.waves", "initial.noise", "initial.file", "initial.heights", "initial.wave"}},
      {{"initial.wave"}, {"initial.file", "initial.heights"}},
      {{"initial.file"}, {"initial.heights"}},
      {{"target.waves"}, {"target.file", "target.heights"}},
      {{"target.file"}, {"target.heights"}},
      {{"actuators.grid", "actuators.count"}, {"actuators.positions", "actuators.file"}},
      {{"actuators.grid"}, {"actuators.count"}},
      {{"actuators.positions"}, {"actuators.file"}},
      {{"actuators.width"}, {"actuators.diameter"}},
      {{"sensors.grid", "sensors.count"}, {"sensors.positions", "sensors.file"}},
      {{"sensors.grid"}, {"sensors.count"}},
      {{"sensors.positions"}, {"sensors.file"}},
  };
  const auto holds = [](const Group& group, std::string_view key) {
    return std::ranges::count(group, key) > 0;
  };
  return std::ranges::any_of(rivalries, [&](const auto& sides) {
    return (holds(sides.first, a) && holds(sides.second, b)) ||
           (holds(sides.first, b) && holds(sides.second, a));
  });
}

}  // namespace stillfilm
