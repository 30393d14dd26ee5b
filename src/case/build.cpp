#include "case/build.hpp"

#include "case/heights/heights.hpp"
#include "case/keys.hpp"
#include "control/design/plate/plate_design.hpp"
#include "physics/plate/plate.hpp"
#include "solvers/waves/find_wave.hpp"
#include "spectral/transform.hpp"

#include <fmt/format.h>
#include "case/limits.hpp"

namespace stillfilm {

namespace {

// Jets at the very outlet still get a zone.
std::array<double, 2> zone_of(const Case& c, const std::vector<Point>& jets) {
  const double last = std::ranges::max(jets, {}, &Point::x).x, length = c.domain.length;
  if (!c.control.protect) return {std::clamp(last, 0.0, 0.98 * length), length};
  const auto [from, to] = *c.control.protect;
  return is_reversed(c) ? std::array{length - to, length - from} : std::array{from, to};
}

ActuatorGroup group_for(const Actuators& given, const Case& c) {
  const ActuatorKind& kind = kind_of(given.kind);
  const std::optional<double> diameter =
      kind.placed ? given.diameter : diameter_of_sigma * InletStrip(grid_of(c)).sigma;
  return {.size = {given.width, diameter, is_plate(c) || kind.peak.has_value()},
          .kind = given.kind,
          .slot = spans_film(given) && c.grid.nz > 1,
          .shear = given.shear,
          .bias = given.bias,
          .limit = given.limit,
          .rate = given.rate,
          .lag = given.lag,
          .delay = given.delay,
          .strength = given.strength};
}

/// Where the grid has them.
std::vector<Point> jets_of(const Case& c) {
  const FourierGrid grid = grid_of(c);
  std::vector<Point> jets;
  for (int g = 0; g < group_count(c); ++g) {
    for (const Point place : group_positions(c, g))
      jets.push_back(kind_of(group_of(c, g).kind).placed ? grid.facing(place)
                                                         : Point{InletStrip(grid).centre, 0});
  }
  return jets;
}

Gusts gusts_of(const Case& c) {
  const Draught& draught = c.draught;
  const Actuators air{.diameter = draught.diameter,
                      .kind = Actuator::air_jet,
                      .shape = draught.shape,
                      .shear = draught.shear};
  return {grid_of(c).facing(draught.positions), group_for(air, c), draught.schedule};
}

Objective objective_of(const Case& c, const std::vector<Point>& jets) {
  if (is_plate(c)) return {.weight = c.control.weight, .counts_flux = false, .zone = zone_of(c, jets)};
  return {.weight = c.control.weight,
          .counts_flux = c.control.cost == Cost::model ? plant_of(c).under(c.control.model).layout().has("q")
                                                       : c.control.cost == Cost::height_and_flux,
          .target = target_of(c)};
}

/// On `box`, which on an open plate is longer than the case's grid.
FilmSpectra initial_film_of(const Case& c, const FourierGrid& box, const Monitor& monitor) {
  const Initial& initial = c.initial;
  FilmSpectra film = initial_film(initial.waves, initial.noise, initial.seed, grid_of(c));
  for (Spectrum* field : {&film.h, &film.q}) {
    if (is_plate(c)) *field = onto_plate(*field, grid_of(c).downhill(), box);
  }
  if (!initial.heights.rows.empty()) {
    const FilmSpectra surface = film_of_surface(waves_at_points(initial.heights, grid_of(c).seen()), box);
    std::ranges::transform(film.h, surface.h, film.h.begin(), std::plus{});
    std::ranges::transform(film.q, surface.q, film.q.begin(), std::plus{});
  }
  Spectrum h = film.h;
  if (initial.wave > 0) {
    try {
      film.unknowns = find_wave(plant_at_rest(c), initial.wave, monitor).unknowns_on(box);
    } catch (const NoWave& none) {
      throw InputError(fmt::format("initial.wave = {}: {}", initial.wave, none.what()));
    }
    std::ranges::transform(h, film.unknowns[0], h.begin(), std::plus{});
  }
  if (const double least = 1 + std::ranges::min(Transform(box).to_shown(h)); !(least > 0)) {
    throw InputError(
        fmt::format("initial.waves and initial.noise = {}{} give a least thickness of {:.3g}: the film must "
                    "start with h > 0",
                    initial.noise,
                    initial.wave > 0               ? ", on initial.wave,"
                    : initial.heights.rows.empty() ? ""
                                                   : ", on the initial heights,",
                    least));
  }
  return film;
}

std::vector<int> counted_from_zero(std::vector<int> numbers) {
  for (int& number : numbers) --number;
  return numbers;
}

}  // namespace

ActuatorSet actuator_set_of(const Case& c) {
  ActuatorSet set{.groups = {}};
  for (int g = 0, first = 0; g < group_count(c); first += static_cast<int>(group_size(c, g++))) {
    set.groups.push_back(group_for(group_of(c, g), c));
    if (group_count(c) > 1) set.drives.insert(set.drives.end(), group_size(c, g), g);
    for (const int jet : group_of(c, g).dead) set.dead.push_back(first + jet - 1);
  }
  set.connect(grid_of(c));
  return set;
}

std::array<double, 2> narrowest_jets(const Case& c) {
  std::array least = {HUGE_VAL, HUGE_VAL};
  const auto include = [&](const ActuatorGroup& group) {
    const auto [along, across] = group.size.sigmas(grid_of(c));
    least = {std::min(least[0], along), group.slot ? least[1] : std::min(least[1], across)};
  };
  for (int g = 0; g < group_count(c); ++g) {
    const Actuators& group = group_of(c, g);
    if (kind_of(group.kind).placed && (c.control.law != Law::none || group.bias != 0))
      include(group_for(group, c));
  }
  if (c.draught.diameter) include(gusts_of(c).group);
  return least;
}

double mean_warming(const Case& c, int group) {
  const ActuatorGroup own = group_for(group_of(c, group), c);
  const FourierGrid grid = grid_of(c);
  return own.kind == Actuator::heater
             ? own.bias * static_cast<double>(group_size(c, group)) * own.volume(grid) / grid.area()
             : 0;
}

// Seven harmonics of the shortest wave that grows, and the jets to 1% of their spectrum.
int usual_plate_points(const Case& c) {
  const double finest =
      std::max(7 * FilmConstants(c.film).typical_wavenumber(), std::min(3 / narrowest_jets(c)[0], 25.0));
  const double points = 8 * std::ceil(c.domain.length * finest / (8 * pi));
  return points > 16 ? static_cast<int>(std::min(points, 1.0 * limits::grid_side)) : 16;
}

Plant plant_of(const Case& c) {
  Plant plant{c.simulation.model, c.film, grid_of(c), c.grid.ny, {}, actuator_set_of(c).connect(grid_of(c))};
  for (int g = 0; const ActuatorGroup& group : actuator_set_of(c).groups) {
    if (group.kind == Actuator::heater && !is_plate(c)) plant.inputs[group.input].mean = mean_warming(c, g);
    ++g;
  }
  if (!c.draught.positions.empty()) plant.inputs.push_back(gusts_of(c).input(plant.grid));
  return plant;
}

Plant plant_at_rest(const Case& c) {
  Plant plant{c.simulation.model, c.film, grid_of(c).downhill(), c.grid.ny};
  plant.film.wall_speed = 0;
  return plant;
}

Law law_of(const Case& c) {
  return c.control.law == Law::lqr && !is_plate(c) && !actuator_set_of(c).prompt() ? Law::lqg : c.control.law;
}

Spectrum target_of(const Case& c) {
  if (!has_target(c)) return {};
  const FourierGrid grid = grid_of(c);
  const Spectrum target = c.target.waves.empty()
                              ? Transform(grid).from_shown(waves_at_points(c.target.heights, grid.seen()))
                              : spectrum_of(c.target.waves, grid);
  return grid.mean_product(target, target) > 1e-24 ? target : Spectrum();
}

bool aims_at_statistics(const Case& c) {
  const bool other_waves = !c.inlet.waves.empty() || !c.initial.waves.empty() ||
                           !c.initial.heights.rows.empty() || !c.draught.positions.empty() ||
                           c.control.law == Law::schedule;
  return !c.simulation.accuracy && is_plate(c) && c.inlet.noise > 0 && !other_waves &&
         scalars_of(c.film).empty();
}

std::vector<Scalar> scalars_of(const Case& c) {
  std::vector<Scalar> scalars = scalars_of(c.film);
  for (Scalar& scalar : scalars) scalar = with_chosen_cells(scalar, accuracy_of(c), c.grid.nz);
  return scalars;
}

Rig rig_of(const Case& c) {
  const Sensors& sensors = c.sensors;
  const std::vector<Point> jets = jets_of(c);
  const int slope = sensors.kind == Sensor::height ? 0 : is_reversed(c) ? -1 : 1;
  return {.plant = prepared(plant_of(c)),
          .jets = jets,
          .actuators = actuator_set_of(c),
          .sensors = {grid_of(c).facing(sensor_positions(c)), sensors.noise, sensors.seed, sensors.interval,
                      sensors.delay, sensors.warm_up, counted_from_zero(sensors.dead), sensors.offset,
                      sensors.drift, sensors.dropouts, slope},
          .objective = objective_of(c, jets),
          .step = dt_of(c.simulation),
          .inlet = c.inlet,
          .floor = c.control.floor,
          .dither = c.control.dither,
          .draught = gusts_of(c)};
}

LawRequest request_of(const Case& c) {
  return {law_of(c),
          rig_of(c),
          c.control.model,
          c.control.flux,
          c.control.gain,
          c.control.offset,
          {c.sensors.height_disturbance, c.sensors.velocity_disturbance, c.sensors.disturbance_roll_off,
           c.sensors.least_noise},
          {c.sensors.least_noise, c.sensors.zeroing_time, c.control.expected_strength, c.control.adapt},
          {},
          {},
          {},
          c.control.schedule};
}

SimulationSetup setup_of(const Case& c, const Monitor& monitor) {
  constexpr double starting_ripples = 0.01;
  const SimulationSettings& steps = c.simulation;
  SimulationSetup setup{rig_of(c), steps.start, accuracy_of(c), limits_residual(steps) ? steps.tolerance : 1,
                        limits_steps(steps) ? dt_of(steps) : HUGE_VAL};
  setup.scalars = scalars_of(c);
  setup.statistical = aims_at_statistics(c);
  const bool flat_plate =
      is_plate(c) && c.initial.waves.empty() && c.initial.noise == 0 && c.initial.heights.rows.empty();
  if (!c.initial.from.empty()) return setup;
  const Plant& plant = setup.rig.plant;
  if (!flat_plate) {
    setup.film = initial_film_of(c, plant.grid, monitor);
  } else if (amplifies_round_off(plant) && inlet_rms(c.inlet) > 0 &&
             (c.control.law == Law::none || c.control.law == Law::schedule || steps.start < 0)) {
    // On a flat film the first wave would gather a film that is thicker than any later one meets, and become
    // a giant.
    Case rippled = c;
    rippled.initial.noise = starting_ripples;
    setup.film = initial_film_of(rippled, plant.grid, monitor);
  }
  return setup;
}

}  // namespace stillfilm
