#include "workflows/calibrate/fitted_keys.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

#include "case/build.hpp"
#include "case/fluid.hpp"
#include "case/keys.hpp"
#include "case/layout.hpp"
#include "case/refit.hpp"
#include "case/text.hpp"

namespace stillfilm {
namespace {

constexpr std::array<std::string_view, 18> fittable_keys = {"film.flow_rate",
                                                            "film.thickness",
                                                            "film.reynolds",
                                                            "film.viscosity",
                                                            "film.kinematic_viscosity",
                                                            "film.angle_deg",
                                                            "film.angle_rad",
                                                            "film.density",
                                                            "film.surface_tension",
                                                            "film.capillary",
                                                            "sensors.delay",
                                                            "actuators.delay",
                                                            "actuators.lag",
                                                            "actuators.strength",
                                                            "sensors.positions",
                                                            "actuators.positions",
                                                            "inlet.noise",
                                                            "sensors.noise"};

double flow_rate_of(const Film& film) {
  const Scales si(film);
  return 2 * si.unit(Measure::flow_per_span) / 3;
}

/// So that a run need not round it.
double rounded_delay(const Case& c) {
  const double step = dt_of(c.simulation), interval = c.sensors.interval > 0 ? c.sensors.interval : step;
  const double tick = interval / (10 * std::ceil(interval / step - 1e-9)), delay = c.sensors.delay;
  return delay > tick ? delay - std::remainder(delay, tick) : delay;
}

RigGuess guess_of_case(const Case& c) {
  const Rig rig = rig_of(c);
  return {c.film, {}, rig.sensors.positions, rig.jets, rig.actuators, c.sensors.delay};
}

}  // namespace

FittedKeys::FittedKeys(const Case& c, std::vector<std::string> keys)
    : case_(c), given_(guess_of_case(c)), holds_flow_(c.spellings.contains("film.flow_rate")) {
  if (keys.empty())
    keys = {c.film.fluid ? "film.flow_rate" : "film.reynolds", "inlet.noise", "sensors.noise"};
  for (std::string& key : keys) {
    if (GroupKey(key).group == 0) key = GroupKey(key).base;
    require_fittable(key);
    if (!has(key)) keys_.push_back(key);
  }
  holds_flow_ = has("film.flow_rate") || has("film.reynolds") || (holds_flow_ && !has("film.thickness"));
  // The table's order is that in which they are best searched.
  for (const std::string_view key : fittable_keys) {
    for (const std::string& own : keys_) {
      if (GroupKey(own).base == key) add_unknowns(own);
    }
  }
}

void FittedKeys::require_fittable(const std::string& key) const {
  const auto refuse = [&](const std::string& rule) {
    throw InputError(fmt::format("--fit {}: {}", excerpt(key), rule));
  };
  const GroupKey own(key);
  if (own.group >= group_count(case_))
    refuse(fmt::format("the case has no group {} of actuators", own.group + 1));
  if (own.base == "actuators.positions" && !kind_of(group_of(case_, own.group).kind).placed)
    refuse("the inlet has no position");
  if (std::ranges::count(fittable_keys, own.base) == 0) {
    const std::string_view known = nearest_key(key);
    refuse(fmt::format("{}calibrate can fit {}",
                       known != key && std::ranges::count(fittable_keys, known) > 0
                           ? fmt::format("did you mean {}? ", known)
                           : "",
                       fmt::join(fittable_keys, ", ")));
  }
  if (describes_liquid(key) && !case_.film.fluid)
    refuse("needs a real liquid; this film has film.reynolds and film.capillary");
  if (key == "film.capillary" && case_.film.fluid)
    refuse("follows from a real liquid; fit film.surface_tension");
  for (const std::string& other : keys_) {
    if (are_rivals(key, other)) refuse(fmt::format("conflicts with {}; fit only one of them", other));
  }
}

void FittedKeys::add_unknowns(const std::string& key) {
  const auto add = [&](Unknown unknown, std::size_t count) {
    unknowns_.insert(unknowns_.end(), count, unknown);
    names_.insert(names_.end(), count, key);
  };
  if (key.ends_with(".noise")) return;
  if (key.starts_with("film.")) {
    // The first key that moves the waves' speed is searched for 30% of that speed.
    const double pace = key == "film.thickness"                             ? 2
                        : key == "film.flow_rate" || key == "film.reynolds" ? 0.67
                                                                            : 0.4;
    return add({1, unknowns_.empty() ? 0.3 / pace : 0, pace, true}, 1);
  }
  if (key.ends_with(".strength")) return add({1}, 1);
  if (key.ends_with(".lag")) return add({10}, 1);
  if (key.ends_with(".delay")) return add({20, 10, 2}, 1);
  add({40, 20, 1},
      key == "sensors.positions" ? given_.sensors.size() : group_size(case_, GroupKey(key).group));
}

Film FittedKeys::film_at(const Vector& x) const {
  Film film = case_.film;
  film.angle_rad =
      2 * std::atan(std::tan(film.angle_rad / 2) * factor(x, "film.angle_deg") * factor(x, "film.angle_rad"));
  if (!film.fluid) {
    film.reynolds *= factor(x, "film.reynolds");
    film.capillary *= factor(x, "film.capillary");
    return film;
  }
  Fluid fluid = *film.fluid;
  fluid.density *= factor(x, "film.density");
  fluid.viscosity *= has("film.kinematic_viscosity")
                         ? factor(x, "film.kinematic_viscosity") * factor(x, "film.density")
                         : factor(x, "film.viscosity");
  fluid.surface_tension *= factor(x, "film.surface_tension");
  const double flow = flow_rate_of(case_.film) * factor(x, "film.flow_rate") * factor(x, "film.reynolds");
  fluid.thickness = holds_flow_ ? thickness_for_flow_rate(fluid, film.angle_rad, flow)
                                : fluid.thickness * factor(x, "film.thickness");
  film = film_of(fluid, film.angle_rad);
  film.heat = case_.film.heat;
  const UnitChange units = UnitChange::between(Scales(case_.film), Scales(film));
  film.wall_speed = case_.film.wall_speed * units.length / units.time;
  return film;
}

RigGuess FittedKeys::guess(const Vector& x) const {
  RigGuess guess = given_;
  // A trial step may go anywhere.
  Vector tame = x;
  for (std::size_t i = 0; i < unknowns_.size(); ++i)
    tame[i] = std::clamp(x[i], -3 * unknowns_[i].prior, 3 * unknowns_[i].prior);
  guess.film = film_at(tame);
  if (case_.film.fluid) guess.units = UnitChange::between(Scales(case_.film), Scales(guess.film));
  const auto change = [&](const std::string& key, long i = 0) {
    return has(key) ? tame[first_of(key) + i] : 0;
  };
  guess.delay += change("sensors.delay");
  for (long i = 0; Point & sensor : guess.sensors) sensor.x += change("sensors.positions", i++);
  for (int g = 0; g < guess.actuators.count(); ++g) {
    const std::string section = section_of_group(g);
    ActuatorGroup& group = guess.actuators.groups[g];
    group.strength *= std::exp(change(section + ".strength"));
    group.lag += change(section + ".lag");
    group.delay += change(section + ".delay");
    for (long i = 0; Point & jet : guess.actuators.part(g, std::span(guess.jets)))
      jet.x += change(section + ".positions", i++);
  }
  return guess;
}

double FittedKeys::film_value(const Film& film, std::string_view key) const {
  const Fluid fluid = film.fluid.value_or(Fluid{.density = 1});
  const std::array values = {flow_rate_of(film),
                             fluid.thickness,
                             film.reynolds,
                             fluid.viscosity,
                             fluid.viscosity / fluid.density,
                             film.angle_rad / radians(1),
                             film.angle_rad,
                             fluid.density,
                             fluid.surface_tension,
                             film.capillary};
  return values.at(std::ranges::find(fittable_keys, key) - fittable_keys.begin());
}

FittedKeys::Outcome FittedKeys::outcome(const RigFit& fit, const LogSpectra& log,
                                        const InletLevel& inlet) const {
  const RigGuess& found = fit.guess;
  const UnitChange& units = found.units;
  std::map<std::string, std::pair<Json, Json>> entries;
  std::vector<std::string> assignments;
  for (const std::string& key : keys_) {
    if (!key.starts_with("film.")) continue;
    const double value = film_value(found.film, key), step = 1e-6;
    const Vector slopes = Vector::NullaryExpr(fit.values.size(), [&](long i) {
      return (film_value(guess(fit.values + step * Vector::Unit(fit.values.size(), i)).film, key) - value) /
             step;
    });
    entries[key] = {value, std::sqrt(slopes.dot(fit.covariance * slopes))};
    assignments.push_back(fmt::format("{}={:.9g}", key, value));
  }
  Case c = assignments.empty() ? case_ : with_film_keys(case_, assignments);

  const auto error_of = [&](long i) { return std::sqrt(fit.covariance(i, i)); };
  const auto set = [&](const std::string& key, double& slot, double value, double error) {
    if (!has(key)) return;
    entries[key] = {value, error};
    if (std::isfinite(value)) slot = value;
  };
  const auto set_time = [&](const std::string& key, double& slot, double time) {
    if (!has(key)) return;
    set(key, slot, time * units.time, error_of(first_of(key)) * units.time);
    if (slot < 1e-5) slot = 0;
  };
  const auto set_positions = [&](const std::string& key, Layout& layout, std::span<const Point> points) {
    if (!has(key)) return;
    layout = {};
    for (long i = first_of(key); const Point point : points) {
      const Point fitted = grid_of(case_).facing(point);
      const Point place = layout.positions.emplace_back(Point{
          std::clamp(fitted.x * units.length, 0.0, c.domain.length * (1 - 1e-9)), fitted.z * units.length});
      entries[key].first.push_back({place.x, place.z});
      entries[key].second.push_back({error_of(i++) * units.length, 0.0});
    }
  };
  set_time("sensors.delay", c.sensors.delay, found.delay);
  if (has("sensors.delay")) c.sensors.delay = rounded_delay(c);
  set_positions("sensors.positions", c.sensors.layout, found.sensors);
  for (int g = 0; const ActuatorGroup& group : found.actuators.groups) {
    const std::string section = section_of_group(g), strength = section + ".strength";
    Actuators& own = group_of(c, g);
    set_time(section + ".delay", own.delay, group.delay);
    set_time(section + ".lag", own.lag, group.lag);
    set_positions(section + ".positions", own.layout, found.actuators.part(g++, std::span(found.jets)));
    if (has(strength))
      set(strength, own.strength, group.strength, group.strength * error_of(first_of(strength)));
  }
  // One factor cannot make up for groups that differ.
  if (has("actuators.strength") && group_count(c) == 1)
    c.control.expected_strength = std::clamp(c.actuators.strength, 1e-3, 1e3);

  // A reading of the case is the mean of the log's rows in its interval.
  const double averaged = std::sqrt(log.interval / std::max(case_.sensors.interval, log.interval)) *
                          (c.sensors.kind == Sensor::slope ? 1 : units.length);
  set("sensors.noise", c.sensors.noise, log.noise * averaged, log.noise_error * averaged);
  set("inlet.noise", c.inlet.noise, std::min(inlet.noise * units.length, 0.2), inlet.error * units.length);

  Json values = Json::array();
  for (const std::string& key : keys_) {
    if (!key.starts_with("film.")) spell_in_si(c, key);
    values.push_back({{"key", key}, {"value", entries[key].first}, {"error", entries[key].second}});
  }
  return {std::move(c), std::move(values)};
}

}  // namespace stillfilm
