#include "workflows/calibrate/fitted_keys.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <nlohmann/json.hpp>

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
  return 2 * si.flow(true) / 3;
}

/// Moves one of the case's two delays, so that a run need not round their sum.
void round_delay(const Case& c, double& delay) {
  const double step = dt_of(c.simulation), interval = c.sensors.interval > 0 ? c.sensors.interval : step;
  const double tick = interval / (10 * std::ceil(interval / step - 1e-9)),
               sum = c.sensors.delay + c.actuators.delay;
  if (delay > tick) delay -= std::remainder(sum, tick);
}

}  // namespace

FittedKeys::FittedKeys(const Case& c, std::vector<std::string> keys)
    : case_(c),
      given_{c.film,
             {},
             sensor_positions(c),
             actuator_positions(c),
             c.actuators.strength,
             c.actuators.lag,
             c.sensors.delay + c.actuators.delay},
      holds_flow_(c.spellings.contains("film.flow_rate")) {
  if (keys.empty())
    keys = {c.film.fluid ? "film.flow_rate" : "film.reynolds", "inlet.noise", "sensors.noise"};
  for (const std::string& key : keys) {
    require_fittable(key);
    if (!has(key)) keys_.push_back(key);
  }
  holds_flow_ = has("film.flow_rate") || has("film.reynolds") || (holds_flow_ && !has("film.thickness"));
  // The table's order is that in which they are best searched.
  for (const std::string_view key : fittable_keys) {
    if (has(key)) add_unknowns(std::string(key));
  }
}

void FittedKeys::require_fittable(const std::string& key) const {
  const auto refuse = [&](const std::string& rule) {
    throw InputError(fmt::format("--fit {}: {}", excerpt(key), rule));
  };
  if (std::ranges::count(fittable_keys, key) == 0) {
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
  if (key == "actuators.strength") return add({1}, 1);
  if (key == "actuators.lag") return add({10}, 1);
  if (key.ends_with(".delay")) return add({20, 10, 2}, 1);
  add({40, 20, 1}, key == "sensors.positions" ? given_.sensors.size() : given_.jets.size());
}

Film FittedKeys::film_at(const Vector& x) const {
  Film film = case_.film;
  film.angle_rad =
      2 * std::atan(std::tan(film.angle_rad / 2) * factor(x, "film.angle_deg") * factor(x, "film.angle_rad"));
  if (!film.fluid)
    return {film.reynolds * factor(x, "film.reynolds"), film.capillary * factor(x, "film.capillary"),
            film.angle_rad};
  Fluid fluid = *film.fluid;
  fluid.density *= factor(x, "film.density");
  fluid.viscosity *= has("film.kinematic_viscosity")
                         ? factor(x, "film.kinematic_viscosity") * factor(x, "film.density")
                         : factor(x, "film.viscosity");
  fluid.surface_tension *= factor(x, "film.surface_tension");
  const double flow = flow_rate_of(case_.film) * factor(x, "film.flow_rate") * factor(x, "film.reynolds");
  fluid.thickness = holds_flow_ ? thickness_for_flow_rate(fluid, film.angle_rad, flow)
                                : fluid.thickness * factor(x, "film.thickness");
  return film_of(fluid, film.angle_rad);
}

RigGuess FittedKeys::guess(const Vector& x) const {
  RigGuess guess = given_;
  // A trial step may go anywhere.
  Vector tame = x;
  for (std::size_t i = 0; i < unknowns_.size(); ++i)
    tame[i] = std::clamp(x[i], -3 * unknowns_[i].prior, 3 * unknowns_[i].prior);
  guess.film = film_at(tame);
  if (case_.film.fluid) guess.units = UnitChange::between(Scales(case_.film), Scales(guess.film));
  guess.strength *= factor(tame, "actuators.strength");
  if (has("actuators.lag")) guess.lag += tame[first_of("actuators.lag")];
  for (const char* key : {"sensors.delay", "actuators.delay"})
    guess.delay += has(key) ? tame[first_of(key)] : 0;
  for (const auto& [key, points] :
       {std::pair("sensors.positions", &guess.sensors), {"actuators.positions", &guess.jets}}) {
    for (long i = 0; has(key) && i < std::ssize(*points); ++i) (*points)[i].x += tame[first_of(key) + i];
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
  const auto set = [&](const char* key, double& slot, double value, double error) {
    if (!has(key)) return;
    entries[key] = {value, error};
    if (std::isfinite(value)) slot = value;
  };
  for (const auto& [key, slot, given] : {std::tuple("sensors.delay", &c.sensors.delay, case_.sensors.delay),
                                         {"actuators.delay", &c.actuators.delay, case_.actuators.delay},
                                         {"actuators.lag", &c.actuators.lag, case_.actuators.lag}}) {
    if (!has(key)) continue;
    const double time = (given + fit.values[first_of(key)]) * units.time;
    set(key, *slot, time, error_of(first_of(key)) * units.time);
    if (time < 1e-5) *slot = 0;
  }
  if (has("sensors.delay") || has("actuators.delay"))
    round_delay(c, has("actuators.delay") ? c.actuators.delay : c.sensors.delay);
  if (has("actuators.strength")) {
    set("actuators.strength", c.actuators.strength, found.strength,
        found.strength * error_of(first_of("actuators.strength")));
    c.control.expected_strength = std::clamp(found.strength, 1e-3, 1e3);
  }
  // A reading of the case is the mean of the log's rows in its interval.
  const double averaged =
      std::sqrt(log.interval / std::max(case_.sensors.interval, log.interval)) * units.length;
  set("sensors.noise", c.sensors.noise, log.noise * averaged, log.noise_error * averaged);
  set("inlet.noise", c.inlet.noise, std::min(inlet.noise * units.length, 0.2), inlet.error * units.length);
  for (const auto& [key, points, layout] :
       {std::tuple("sensors.positions", &found.sensors, &c.sensors.layout),
        {"actuators.positions", &found.jets, &c.actuators.layout}}) {
    if (!has(key)) continue;
    *layout = {};
    for (long i = first_of(key); const Point point : *points) {
      const Point place = layout->positions.emplace_back(Point{
          std::clamp(point.x * units.length, 0.0, c.domain.length * (1 - 1e-9)), point.z * units.length});
      entries[key].first.push_back({place.x, place.z});
      entries[key].second.push_back({error_of(i++) * units.length, 0.0});
    }
  }
  Json values = Json::array();
  for (const std::string& key : keys_) {
    if (!key.starts_with("film.")) spell_in_si(c, key);
    values.push_back({{"key", key}, {"value", entries[key].first}, {"error", entries[key].second}});
  }
  return {std::move(c), std::move(values)};
}

}  // namespace stillfilm
