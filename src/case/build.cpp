#include "case/build.hpp"

#include "case/heights/heights.hpp"
#include "case/keys.hpp"
#include "control/design/plate/plate_design.hpp"
#include "physics/plate/plate.hpp"
#include "solvers/waves/find_wave.hpp"
#include "spectral/transform.hpp"

#include <fmt/format.h>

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
                                                       : c.control.cost == Cost::height_and_flux,
          .target = target_of(c)};
}

/// On `box`, which on an open plate is longer than the case's grid.
FilmSpectra initial_film_of(const Case& c, const FourierGrid& box, const Monitor& monitor) {
  const Initial& initial = c.initial;
  FilmSpectra film = initial_film(initial.waves, initial.noise, initial.seed, grid_of(c));
  for (Spectrum* field : {&film.h, &film.q}) {
    if (is_plate(c)) *field = onto_plate(*field, grid_of(c), box);
  }
  if (!initial.heights.rows.empty()) {
    const FilmSpectra surface = film_of_surface(waves_at_points(initial.heights, grid_of(c)), box);
    std::ranges::transform(film.h, surface.h, film.h.begin(), std::plus{});
    std::ranges::transform(film.q, surface.q, film.q.begin(), std::plus{});
  }
  Spectrum h = film.h;
  if (initial.wave > 0) {
    try {
      film.unknowns = find_wave(plant_of(c), initial.wave, monitor).unknowns_on(box);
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

Spectrum target_of(const Case& c) {
  if (!has_target(c)) return {};
  const FourierGrid grid = grid_of(c);
  const Spectrum target = c.target.waves.empty()
                              ? Transform(grid).to_spectrum(waves_at_points(c.target.heights, grid))
                              : spectrum_of(c.target.waves, grid);
  return grid.mean_product(target, target) > 1e-24 ? target : Spectrum();
}

Rig rig_of(const Case& c) {
  const Sensors& sensors = c.sensors;
  const std::vector<Point> jets = actuator_positions(c);
  return {.plant = prepared(plant_of(c)),
          .jets = jets,
          .jet_size = jet_size_of(c),
          .limit = c.actuators.limit,
          .sensors = {sensor_positions(c), sensors.noise, sensors.seed, sensors.interval,
                      sensors.delay + c.actuators.delay, sensors.warm_up, counted_from_zero(sensors.dead),
                      sensors.offset, sensors.drift, sensors.dropouts},
          .objective = objective_of(c, jets),
          .step = dt_of(c.simulation),
          .inlet = c.inlet,
          .pumps = {c.actuators.lag, c.actuators.strength, counted_from_zero(c.actuators.dead)},
          .floor = c.control.floor,
          .dither = c.control.dither,
          .dead_time = c.actuators.delay};
}

LawRequest request_of(const Case& c) {
  return {c.control.law,
          rig_of(c),
          c.control.model,
          c.control.flux,
          c.control.gain,
          c.control.offset,
          {c.sensors.height_disturbance, c.sensors.velocity_disturbance, c.sensors.disturbance_roll_off,
           c.sensors.least_noise},
          {c.sensors.least_noise, c.sensors.zeroing_time, c.control.expected_strength, c.control.adapt}};
}

SimulationSetup setup_of(const Case& c, const Monitor& monitor) {
  constexpr double starting_ripples = 0.01;
  const SimulationSettings& steps = c.simulation;
  SimulationSetup setup{rig_of(c), steps.start, accuracy_of(c), limits_residual(steps) ? steps.tolerance : 1,
                        limits_steps(steps) ? dt_of(steps) : HUGE_VAL};
  const bool flat_plate =
      is_plate(c) && c.initial.waves.empty() && c.initial.noise == 0 && c.initial.heights.rows.empty();
  if (!c.initial.from.empty()) return setup;
  const Plant& plant = setup.rig.plant;
  if (!flat_plate) {
    setup.film = initial_film_of(c, plant.grid, monitor);
  } else if (amplifies_round_off(plant) && inlet_rms(c.inlet) > 0 &&
             (c.control.law == Law::none || steps.start < 0)) {
    // On a flat film the first wave would gather a film that is thicker than any later one meets, and become
    // a giant.
    Case rippled = c;
    rippled.initial.noise = starting_ripples;
    setup.film = initial_film_of(rippled, plant.grid, monitor);
  }
  return setup;
}

}  // namespace stillfilm
