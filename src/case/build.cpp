#include "case/build.hpp"

#include "case/keys.hpp"
#include "case/layout.hpp"

namespace stillfilm {

Rig rig_of(const Case& c) {
  const Sensors& sensors = c.sensors;
  const Plant plant = plant_of(c);
  return {.plant = plant,
          .jets = actuator_positions(c),
          .jet_width = c.actuators.width,
          .limit = c.actuators.limit,
          .sensors = {sensor_positions(c), sensors.noise, sensors.seed, sensors.interval, sensors.delay,
                      sensors.warm_up},
          .objective = {.weight = c.control.weight,
                        .counts_flux = c.control.cost == Cost::model
                                           ? plant.under(c.control.model).layout().has("q")
                                           : c.control.cost == Cost::height_and_flux},
          .step = c.simulation.dt};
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
  if (c.initial.from.empty())
    setup.film = initial_film(c.initial.waves, c.initial.noise, c.initial.seed, grid_of(c));
  return setup;
}

}  // namespace stillfilm
