#include "case/build.hpp"

#include "case/keys.hpp"
#include "physics/plate/plate.hpp"

namespace stillfilm {

namespace {

// Jets at the very outlet still get a zone.
std::array<double, 2> zone_of(const Case& c, const std::vector<Point>& jets) {
  const double last = std::ranges::max(jets, {}, &Point::x).x;
  return c.control.protect.value_or(std::array{std::min(last, 0.98 * c.domain.length), c.domain.length});
}

Objective objective_of(const Case& c, const std::vector<Point>& jets) {
  if (is_plate(c)) return {.weight = c.control.weight, .counts_flux = false, .zone = zone_of(c, jets)};
  return {.weight = c.control.weight,
          .counts_flux = c.control.cost == Cost::model ? plant_of(c).under(c.control.model).layout().has("q")
                                                       : c.control.cost == Cost::height_and_flux};
}

std::vector<int> counted_from_zero(std::vector<int> numbers) {
  for (int& number : numbers) --number;
  return numbers;
}

}  // namespace

Rig rig_of(const Case& c) {
  const Sensors& sensors = c.sensors;
  const std::vector<Point> jets = actuator_positions(c);
  return {.plant = is_plate(c) ? as_open_plate(plant_of(c)) : plant_of(c),
          .jets = jets,
          .jet_size = jet_size_of(c),
          .limit = c.actuators.limit,
          .sensors = {sensor_positions(c), sensors.noise, sensors.seed, sensors.interval, sensors.delay,
                      sensors.warm_up, counted_from_zero(sensors.dead)},
          .objective = objective_of(c, jets),
          .step = c.simulation.dt,
          .inlet = c.inlet,
          .pumps = {c.actuators.lag, c.actuators.strength, counted_from_zero(c.actuators.dead)},
          .floor = c.control.floor};
}

LawRequest request_of(const Case& c) {
  return {c.control.law,
          rig_of(c),
          c.control.model,
          c.control.flux,
          c.control.gain,
          c.control.offset,
          {c.sensors.height_disturbance, c.sensors.velocity_disturbance, c.sensors.disturbance_roll_off,
           c.sensors.least_noise}};
}

SimulationSetup setup_of(const Case& c) {
  const SimulationSettings& steps = c.simulation;
  // The default tolerance yields to a looser accuracy.
  const double tolerance = steps.tolerance == SimulationSettings{}.tolerance ? 1 : steps.tolerance;
  SimulationSetup setup{rig_of(c), steps.start, accuracy_of(c), tolerance,
                        limits_steps(steps) ? steps.dt : HUGE_VAL};
  if (!c.initial.from.empty() || (is_plate(c) && c.initial.waves.empty() && c.initial.noise == 0))
    return setup;
  FilmSpectra& film =
      setup.film.emplace(initial_film(c.initial.waves, c.initial.noise, c.initial.seed, grid_of(c)));
  if (!is_plate(c)) return setup;
  for (Spectrum* field : {&film.h, &film.q}) *field = onto_plate(*field, grid_of(c), setup.rig.plant.grid);
  return setup;
}

}  // namespace stillfilm
