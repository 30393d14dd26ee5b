#include "case/keys.hpp"

#include <algorithm>
#include <string>

#include "case/layout.hpp"
#include "case/text.hpp"

namespace stillfilm {

namespace {

std::vector<Key> keys_of_group(int number, Actuators& group, Draft::LayoutSource& source, const Grid& grid) {
  using enum Dimension;
  std::vector<Key> keys = {
      {"kind", &group.kind},
      {"shape", &group.shape},
      {"grid", &group.layout.grid},
      {"count", &source.count},
      {"positions", &group.layout.positions, length},
      {"file", &source.file},
      {"stagger", &group.layout.stagger},
      {"pattern", &group.layout.pattern},
      {"jitter", &group.layout.jitter},
      {"seed", &group.layout.seed},
      {"width", &group.width},
      {"diameter", &group.diameter, length},
      {"shear", QuietSlot{&group.shear, 0}},
      {"bias", QuietSlot{&group.bias, 0}, amplitude},
      {"limit", &group.limit, amplitude},
      {"rate", &group.rate, amplitude_per_time},
      {"lag", QuietSlot{&group.lag, 0}, time},
      {"delay", QuietSlot{&group.delay, 0}, time},
      {"strength", QuietSlot{&group.strength, 1}},
      {"dead", &group.dead},
  };
  for (Key& key : keys) {
    key.name = section_of_group(number) + '.' + key.name;
    key.measure = measure_of(group, grid);
  }
  return keys;
}

std::vector<Key> keys_before_actuators(Draft& draft) {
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
      {"domain.sides", &c.domain.sides},

      {"wall.speed", QuietSlot{&c.film.wall_speed, 0}, speed},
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
      {"draught.positions", &c.draught.positions, length},
      {"draught.shape", &c.draught.shape},
      {"draught.diameter", &c.draught.diameter, length},
      {"draught.shear", QuietSlot{&c.draught.shear, 0}},
      {"draught.schedule", ScheduleSlot{&c.draught.schedule, &draft.draught_file}, schedule,
       Measure::pressure},
  };
}

std::vector<Key> keys_of_transfer(Heat& heat, Solute& solute) {
  using enum Dimension;
  return {
      {"heat.prandtl", &heat.prandtl},
      {"heat.conductivity", &heat.conductivity, conductivity},
      {"heat.heat_capacity", &heat.heat_capacity, heat_capacity},
      {"heat.surface", SurfaceSlot{&heat.surface}, heat_transfer},
      {"heat.marangoni", QuietSlot{&heat.marangoni, 0}},
      {"heat.tension_slope", &heat.tension_slope, tension_slope},
      {"heat.wall_temperature", &heat.wall_temperature, temperature},
      {"heat.gas_temperature", &heat.gas_temperature, temperature},
      {"heat.latent_heat", &heat.latent_heat, latent_heat},
      {"heat.viscosity_slope", &heat.viscosity_slope, per_kelvin},
      {"heat.ny", AutoSlot{&heat.cells.ny}},
      {"heat.refinement", AutoSlot{&heat.cells.refinement}},
      {"solute.schmidt", &solute.schmidt},
      {"solute.diffusivity", &solute.diffusivity, diffusivity},
      {"solute.ny", AutoSlot{&solute.cells.ny}},
      {"solute.refinement", AutoSlot{&solute.cells.refinement}},
  };
}

std::vector<Key> keys_after_actuators(Draft& draft) {
  using enum Dimension;
  Case& c = draft.c;
  const Measure first = measure_of(c.actuators, c.grid);
  const bool slopes = c.sensors.kind == Sensor::slope;
  const Dimension reading = slopes ? radians : length;
  return {
      {"control.law", &c.control.law},
      {"control.model", &c.control.model},
      {"control.weight", &c.control.weight},
      {"control.cost", &c.control.cost},
      {"control.protect", &c.control.protect, length},
      {"control.floor", &c.control.floor, length},
      {"control.flux", FluxSlot{&c.control.flux}},
      {"control.gain", &c.control.gain, amplitude_per_height, first},
      {"control.offset", &c.control.offset, length},
      {"control.gain_file", &c.control.gain_file},
      {"control.dither", QuietSlot{&c.control.dither, 0}, amplitude, first},
      {"control.schedule", ScheduleSlot{&c.control.schedule, &draft.schedule_file}, schedule, std::nullopt},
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
      {"sensors.kind", &c.sensors.kind},
      {"sensors.grid", &c.sensors.layout.grid},
      {"sensors.count", &draft.sensors.count},
      {"sensors.positions", &c.sensors.layout.positions, length},
      {"sensors.file", &draft.sensors.file},
      {"sensors.stagger", &c.sensors.layout.stagger},
      {"sensors.pattern", &c.sensors.layout.pattern},
      {"sensors.jitter", &c.sensors.layout.jitter},
      {"sensors.layout_seed", &c.sensors.layout.seed},
      {"sensors.dead", &c.sensors.dead},
      {"sensors.noise", &c.sensors.noise, reading},
      {"sensors.offset", &c.sensors.offset, reading},
      {"sensors.drift", &c.sensors.drift, slopes ? frequency : speed},
      {"sensors.dropouts", QuietSlot{&c.sensors.dropouts, 0}},
      {"sensors.zeroing_time", &c.sensors.zeroing_time, time},
      {"sensors.interval", &c.sensors.interval, time},
      {"sensors.delay", &c.sensors.delay, time},
      {"sensors.warm_up", &c.sensors.warm_up, time},
      {"sensors.seed", &c.sensors.seed},
      {"sensors.height_disturbance", &c.sensors.height_disturbance},
      {"sensors.velocity_disturbance", &c.sensors.velocity_disturbance},
      {"sensors.disturbance_roll_off", &c.sensors.disturbance_roll_off},
      {"sensors.least_noise", &c.sensors.least_noise, reading},
  };
}

}  // namespace

Draft draft_for(const Case& c) {
  Draft draft{.c = c, .heat = c.film.heat.value_or(Heat{}), .solute = c.film.solute.value_or(Solute{})};
  std::copy_n(c.more_actuators.begin(), std::min(c.more_actuators.size(), draft.later_groups.size()),
              draft.later_groups.begin());
  return draft;
}

std::vector<Key> keys_of(Draft& draft) {
  std::vector<Key> keys = keys_before_actuators(draft);
  for (int g = 0; g < limits::groups; ++g) {
    std::ranges::move(keys_of_group(g, g == 0 ? draft.c.actuators : draft.later_groups[g - 1],
                                    draft.actuators[g], draft.c.grid),
                      std::back_inserter(keys));
  }
  std::ranges::move(keys_after_actuators(draft), std::back_inserter(keys));
  std::ranges::move(keys_of_transfer(draft.heat, draft.solute), std::back_inserter(keys));
  return keys;
}

Units units_for(const Key& key, const Case& c) {
  return Units(Scales(c.film), key.measure ? std::vector{*key.measure} : measures_of(c),
               c.film.fluid ? std::optional(c.film.fluid->density) : std::nullopt);
}

GroupKey::GroupKey(std::string_view key) : base(key) {
  constexpr std::string_view section = "actuators.";
  const std::size_t digit = section.size();
  if (!key.starts_with(section) || key.size() < digit + 2 || key[digit + 1] != '.' || key[digit] < '1' ||
      key[digit] > '0' + limits::groups)
    return;
  group = key[digit] - '1';
  base.erase(digit, 2);
}

const std::vector<std::string_view>& key_names() {
  static Draft draft;
  static const std::vector<Key> keys = keys_of(draft);
  static const std::vector<std::string_view> names = [] {
    std::vector<std::string_view> all(keys.size());
    std::ranges::transform(keys, all.begin(), [](const Key& key) -> std::string_view { return key.name; });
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
    if (word(key) == word(unknown) && GroupKey(key).group == GroupKey(unknown).group)
      namesakes.push_back(key);
  }
  return namesakes.empty() ? closest : nearest(unknown, namesakes);
}

bool are_rivals(std::string_view one, std::string_view other) {
  const GroupKey first(one), second(other);
  if (first.group != second.group) return false;
  const std::string_view a = first.base, b = second.base;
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
      {{"heat.prandtl"}, {"heat.heat_capacity"}},
      {{"heat.marangoni"}, {"heat.tension_slope"}},
      {{"solute.schmidt"}, {"solute.diffusivity"}},
  };
  const auto holds = [](const Group& group, std::string_view key) {
    return std::ranges::count(group, key) > 0;
  };
  return std::ranges::any_of(rivalries, [&](const auto& sides) {
    return (holds(sides.first, a) && holds(sides.second, b)) ||
           (holds(sides.first, b) && holds(sides.second, a));
  });
}

bool places_jets(std::string_view key) {
  return key.starts_with("actuators.") &&
         is_listed(std::string(key.substr(key.find('.') + 1)),
                   " shape grid count positions file stagger pattern jitter seed width diameter ");
}

}  // namespace stillfilm
