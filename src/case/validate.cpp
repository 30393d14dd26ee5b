#include "case/validate.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "case/actuator_rules.hpp"
#include "case/build.hpp"
#include "case/keys.hpp"
#include "case/layout.hpp"
#include "case/layout_rules.hpp"
#include "case/limits.hpp"
#include "case/plate_rules.hpp"
#include "case/surface_rules.hpp"
#include "case/text.hpp"
#include "case/transfer_rules.hpp"
#include "case/unit_cautions.hpp"
#include "case/write.hpp"
#include "control/laws/law_kind.hpp"
#include "core/types.hpp"
#include "physics/model.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

void validate_film(const Film& film) {
  require_rule(film.angle_rad > 0 && film.angle_rad < pi, {"film.angle_deg", "film.angle_rad"},
               "must lie strictly between 0 and 180 degrees (π radians), or the film does not flow");
  require_range({"wall.speed"}, film.wall_speed, -1e3, 1e3);
  if (!film.fluid) {
    require_range({"film.reynolds"}, film.reynolds, 1e-9, 1e6);
    require_range({"film.capillary"}, film.capillary, 1e-9, 1e9);
    return;
  }
  const Fluid& fluid = *film.fluid;
  const KeyList thickness = {"film.thickness", "film.flow_rate", "film.reynolds"};
  require_range({"film.density"}, fluid.density, 1e-3, 1e6);
  require_range({"film.viscosity", "film.kinematic_viscosity"}, fluid.viscosity, 1e-9, 1e9);
  require_range({"film.surface_tension"}, fluid.surface_tension, 1e-9, 1e3);
  require_range({"film.gravity"}, fluid.gravity, 1e-9, 1e9);
  require_rule(fluid.thickness > 0, thickness, "must be positive");
  const Film implied = film_of(fluid, film.angle_rad);
  const std::string numbers = fmt::format("Re = {:.7g} and Ca = {:.7g}", implied.reynolds, implied.capillary);
  require_rule(implied.reynolds >= 1e-9 && implied.reynolds <= 1e6 && implied.capillary >= 1e-9 &&
                   implied.capillary <= 1e9,
               thickness,
               "gives " + numbers + ", which no smooth film has; the units are kg/m³, Pa s, N/m, m and m²/s");
  const std::string mismatch = "must agree with the fluid, which gives " + numbers + "; use film_of()";
  require_rule(std::abs(film.reynolds / implied.reynolds - 1) < 1e-6, {"film.reynolds"}, mismatch);
  require_rule(std::abs(film.capillary / implied.capillary - 1) < 1e-6, {"film.capillary"}, mismatch);
}

void validate_grid(const Case& c) {
  require_range({"domain.length"}, c.domain.length, 1e-3, 1e9);
  require_range({"domain.width"}, c.domain.width, 1e-3, 1e9);
  require_range({"grid.nx"}, c.grid.nx, 3, limits::grid_side);
  require_range({"grid.nz"}, c.grid.nz, 1, limits::grid_side);
  require_range({"grid.ny"}, c.grid.ny, 2, limits::polynomials);
  require_rule(std::int64_t{c.grid.nx} * c.grid.nz <= limits::grid_points, {"grid.nx", "grid.nz"},
               fmt::format("a grid of {} × {} is over the limit of {} points", c.grid.nx, c.grid.nz,
                           limits::grid_points));
}

void validate_faults(const std::string& key, const std::vector<double>& faults, std::int64_t sensors) {
  require_rule(faults.size() <= 1 || std::ssize(faults) == sensors, {key},
               sensors == 0 ? "must be one number, since there are no point sensors"
                            : fmt::format("must be one number, or one for each of the {} sensors", sensors));
  for (const double fault : faults) require_range({key}, fault, -0.7, 2);
}

void validate_control(const Case& c) {
  require_rule(c.control.floor.value_or(0.5) > 0 && c.control.floor.value_or(0.5) < 1, {"control.floor"},
               "must lie strictly between 0 and 1, the thickness of the flat film");
  require_rule(c.control.weight > 0 && c.control.weight < 1, {"control.weight"},
               "must lie strictly between 0 and 1");
  const bool designs_on_flux = Plant{c.control.model, c.film, {c.domain, 3, 1}, 2}.layout().has("q");
  require_rule(c.control.cost != Cost::height_and_flux || designs_on_flux || !kind_of(c.control.law).designed,
               {"control.cost"},
               fmt::format("conflicts with control.model = \"{}\", whose design has no state q",
                           name(c.control.model)));
  require_range({"control.dither"}, c.control.dither, 0, 1e6);
  require_range({"control.expected_strength"}, c.control.expected_strength, 1e-3, 1e3);
  require_range({"control.flux"}, c.control.flux.value_or(0), -1e6, 1e6);
  require_range({"control.gain"}, c.control.gain, -1e9, 1e9);
  require_range({"control.offset"}, c.control.offset, -1e9, 1e9);
  require_rule(
      c.control.gain_file.empty() || kind_of(c.control.law).takes_gain_file, {"control.gain_file"},
      fmt::format("conflicts with control.law = \"{}\", which uses no saved gain", name(c.control.law)));
}

void validate_sensors(const Case& c) {
  validate_layout("sensors", c.sensors.layout, c.domain, c.grid);
  require_seed("sensors.layout_seed", c.sensors.layout.seed);
  require_seed("sensors.seed", c.sensors.seed);
  const std::int64_t count = point_count(c.sensors.layout, c.grid);
  validate_members("sensors.dead", "sensors", c.sensors.dead, count);
  validate_members("control.protect_sensors", "sensors", c.control.protect_sensors, count);
  validate_faults("sensors.offset", c.sensors.offset, count);
  validate_faults("sensors.drift", c.sensors.drift, count);
  require_rule(c.sensors.dropouts >= 0 && c.sensors.dropouts < 1, {"sensors.dropouts"},
               "must be a share from 0 to below 1, so 1% is 0.01");
  require_range({"sensors.zeroing_time"}, c.sensors.zeroing_time.value_or(0), 0, 1e6);
  require_rule(c.sensors.kind == Sensor::height || count > 0, {"sensors.kind"},
               "needs point sensors; give sensors.positions, sensors.file or sensors.grid");
  require_rule(!c.output.log || count > 0, {"output.log"},
               "needs point sensors; give sensors.positions, sensors.file or sensors.grid");
  require_range({"sensors.noise"}, c.sensors.noise, 0, 10);
  require_range({"sensors.height_disturbance"}, c.sensors.height_disturbance.value_or(1), 1e-9, 10);
  require_range({"sensors.velocity_disturbance"}, c.sensors.velocity_disturbance.value_or(1), 0, 10);
  require_range({"sensors.disturbance_roll_off"}, c.sensors.disturbance_roll_off.value_or(1), 0, 32);
  require_range({"sensors.least_noise"}, c.sensors.least_noise.value_or(1), 1e-9, 10);
  require_range({"sensors.interval"}, c.sensors.interval, 0, 1e9);
  require_range({"sensors.delay"}, c.sensors.delay, 0, 1e9);
  require_range({"sensors.warm_up"}, c.sensors.warm_up, 0, 1e9);
}

void validate_times(const Case& c) {
  const SimulationSettings& simulation = c.simulation;
  require_range({"simulation.start"}, simulation.start, -1e9, 1e9);
  require_range({"simulation.end"}, simulation.end, -1e9, 1e9);
  require_rule(simulation.end > simulation.start, {"simulation.end", "simulation.start"},
               fmt::format("simulation.end ({}) must be later than simulation.start ({})", simulation.end,
                           simulation.start));
  require_range({"simulation.dt"}, simulation.dt, 1e-12, 1e9);
  require_range({"simulation.tolerance"}, simulation.tolerance, 1e-15, 0.1);
  require_range({"simulation.accuracy"}, simulation.accuracy.value_or(1), 1e-9, 1);
  require_range({"output.interval"}, c.output.interval, 1e-12, 1e12);
  require_range({"output.checkpoint_seconds"}, c.output.checkpoint_seconds, 0, 1e12);

  const auto require_few = [&](const char* key, double interval, const char* things, int limit) {
    const double count = (simulation.end - simulation.start) / interval;
    require_rule(count <= limit, {key, "simulation.end", "simulation.start"},
                 fmt::format("asks for {:.3g} {}, over the limit of {}; raise {} or shorten the run", count,
                             things, limit, key));
  };
  require_few("simulation.dt", dt_of(simulation), "steps", limits::steps);
  require_few("output.interval", c.output.interval, "outputs", limits::outputs);
  if (c.sensors.interval > 0) require_few("sensors.interval", c.sensors.interval, "readings", limits::steps);
}

}  // namespace

std::optional<Violation> find_violation(const Case& c) {
  try {
    validate_film(c.film);
    validate_grid(c);
    require_rule(group_count(c) <= limits::groups, {"actuators.kind"},
                 fmt::format("more_actuators is over the limit of {} groups in all", limits::groups));
    validate_transfer(c);
    validate_surfaces(c);
    validate_ends(c);
    validate_actuators(c);
    validate_control(c);
    validate_sensors(c);
    validate_times(c);
    return std::nullopt;
  } catch (const BrokenRule& broken) {
    return broken.violation;
  }
}

std::optional<Violation> find_layout_violation(const Case& c) {
  try {
    validate_film(c.film);
    validate_grid(c);
    validate_actuator_layouts(c);
    return std::nullopt;
  } catch (const BrokenRule& broken) {
    return broken.violation;
  }
}

void validate(const Case& c) {
  const std::optional<Violation> violation = find_violation(c);
  if (!violation) return;
  const KeyList& keys = violation->keys;
  const auto set = std::ranges::find_if(keys, [&](const auto& key) { return value_of(c, key) != "unset"; });
  const std::string& key = set == keys.end() ? keys.front() : *set;
  throw InputError(fmt::format("{} = {}: {}", key, excerpt(value_of(c, key)), violation->rule));
}

std::vector<std::string> cautions(const Case& c, bool own_law) {
  std::vector<std::string> messages = unit_cautions(c);
  std::ranges::move(plate_cautions(c), std::back_inserter(messages));
  std::ranges::move(transfer_cautions(c), std::back_inserter(messages));
  std::ranges::move(surface_cautions(c), std::back_inserter(messages));
  std::ranges::move(actuator_cautions(c, own_law), std::back_inserter(messages));
  std::ranges::move(layout_cautions("sensors", c.sensors.layout, c.domain, c.grid),
                    std::back_inserter(messages));
  const Sensors& sensors = c.sensors;
  const bool sensing =
      point_count(sensors.layout, c.grid) > 0 || sensors.noise + sensors.interval + sensors.delay > 0;
  if (sensing && !own_law && !c.output.log && !kind_of(law_of(c)).reads_sensors &&
      c.control.law != Law::none && c.control.law != Law::schedule) {
    messages.push_back(
        fmt::format("[sensors] has no effect on control.law = \"{}\"; it reads no sensors, as \"lqg\" does",
                    name(c.control.law)));
  }
  if (c.control.law != Law::proportional && c.control.law != Law::none &&
      (c.control.gain != Control{}.gain || c.control.offset != Control{}.offset)) {
    messages.emplace_back(
        "control.gain and control.offset have no effect unless control.law = \"proportional\"");
  }
  return messages;
}

}  // namespace stillfilm
