#include "case/transfer_rules.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "case/build.hpp"
#include "case/layout.hpp"
#include "case/limits.hpp"
#include "case/rules.hpp"
#include "physics/actuators/actuator_set.hpp"
#include "physics/model.hpp"
#include "physics/scales.hpp"
#include "physics/transfer/scalar.hpp"

namespace stillfilm {
namespace {

// Of water near 20 °C, as recalled.
constexpr double water_latent_heat = 2.45e6, water_viscosity_slope = -0.024;
constexpr double harmless_change = 0.1;

void validate_cells(const std::string& section, const Cells& cells, const Grid& grid) {
  require_rule(cells.ny == 0 || (cells.ny >= 8 && cells.ny <= 512), {section + ".ny"},
               "must be from 8 to 512, or \"auto\"");
  require_rule(cells.refinement >= 0 && cells.refinement <= 16, {section + ".refinement"},
               "must be from 1 to 16, or \"auto\"");
  require_rule(std::pow(cells.refinement, grid.nz > 1 ? 2 : 1) * grid.nx * grid.nz <= limits::grid_points,
               {section + ".refinement"},
               fmt::format("gives more than the limit of {} columns", limits::grid_points));
}

void validate_property(const Film& film, const char* key, std::optional<double> value, double low,
                       double high) {
  require_rule(!value || film.fluid, {key},
               "needs a real liquid: give film.density, film.viscosity, film.surface_tension and "
               "film.thickness or film.flow_rate");
  if (value) require_range({key}, *value, low, high);
}

void validate_heat(const Case& c, const Heat& heat) {
  const Film& film = c.film;
  validate_property(film, "heat.conductivity", heat.conductivity, 1e-4, 1e4);
  validate_property(film, "heat.heat_capacity", heat.heat_capacity, 1e-3, 1e6);
  validate_property(film, "heat.tension_slope", heat.tension_slope, -1, 1);
  validate_property(film, "heat.wall_temperature", heat.wall_temperature, 1e-3, 1e4);
  validate_property(film, "heat.gas_temperature", heat.gas_temperature, 1e-3, 1e4);
  validate_property(film, "heat.latent_heat", heat.latent_heat, 1, 1e9);
  validate_property(film, "heat.viscosity_slope", heat.viscosity_slope, -1, 1);
  require_rule(!heat.heat_capacity || heat.conductivity, {"heat.heat_capacity"}, "needs heat.conductivity");
  const KeyList temperatures = {"heat.wall_temperature", "heat.gas_temperature"};
  require_rule(heat.wall_temperature.has_value() == heat.gas_temperature.has_value(), temperatures,
               "give both heat.wall_temperature and heat.gas_temperature, or neither");
  require_rule(!heat.wall_temperature || temperature_drop(film) != 0, temperatures,
               "must differ from the other temperature, or no heat flows");
  require_rule(!heat.tension_slope || heat.wall_temperature, {"heat.tension_slope"},
               "needs heat.wall_temperature and heat.gas_temperature");
  require_rule(
      prandtl_of(film) >= 1e-4 && prandtl_of(film) <= 1e7, {"heat.prandtl", "heat.heat_capacity"},
      fmt::format("the Prandtl number, here {:.4g}, must be from 0.0001 to 10000000", prandtl_of(film)));
  require_rule(heat.surface == HUGE_VAL || heat.surface == 0 || (heat.surface >= 1e-9 && heat.surface <= 1e9),
               {"heat.surface"}, R"(must be "fixed", "insulated" or a Biot number from 1e-09 to 1000000000)");
  const KeyList marangoni = {"heat.marangoni", "heat.tension_slope"};
  require_rule(std::abs(marangoni_of(film)) <= 1e6, marangoni,
               fmt::format("M, here {:.4g}, must be from -1000000 to 1000000", marangoni_of(film)));
  require_rule(marangoni_of(film) == 0 || heat.surface < HUGE_VAL, marangoni,
               "conflicts with heat.surface = \"fixed\", which leaves the surface at one temperature; give a "
               "Biot number");
  require_rule(kind_of(c.simulation.model).carries(film), {"simulation.model"}, lack_of(c.simulation.model));
  validate_cells("heat", heat.cells, c.grid);
}

void validate_solute(const Case& c, const Solute& solute) {
  validate_property(c.film, "solute.diffusivity", solute.diffusivity, 1e-18, 1);
  require_rule(
      schmidt_of(c.film) >= 1e-4 && schmidt_of(c.film) <= 1e9, {"solute.schmidt", "solute.diffusivity"},
      fmt::format("the Schmidt number, here {:.4g}, must be from 0.0001 to 1000000000", schmidt_of(c.film)));
  validate_cells("solute", solute.cells, c.grid);
}

void doubt_heat_units(const Case& c, const Heat& heat, std::vector<std::string>& found) {
  const auto doubt = [&](const char* key, std::optional<double> value, bool odd, const char* unit,
                         const char* meant) {
    if (value && odd && !c.spellings.contains(key))
      found.push_back(fmt::format("{0} = {1:g} is read in {2}; if you meant {3}, write \"{1:g} {3}\"", key,
                                  *value, unit, meant));
  };
  doubt("heat.wall_temperature", heat.wall_temperature, heat.wall_temperature < 200, "K", "°C");
  doubt("heat.gas_temperature", heat.gas_temperature, heat.gas_temperature < 200, "K", "°C");
  doubt("heat.heat_capacity", heat.heat_capacity, heat.heat_capacity < 20, "J/(kg K)", "kJ/kg/K");
  doubt("heat.latent_heat", heat.latent_heat, heat.latent_heat < 1e4, "J/kg", "kJ/kg");
  doubt("heat.tension_slope", heat.tension_slope, std::abs(heat.tension_slope.value_or(0)) > 5e-3, "N/(m K)",
        "mN/m/K");
  if (heat.tension_slope > 0)
    found.emplace_back(
        "heat.tension_slope is positive, so warm liquid pulls harder; it is dσ/dT, which is negative for "
        "water and for most liquids");
}

/// The most by which the liquid's temperature varies, in K.
double warmth_in_film(const Case& c, const Scalar& heat) {
  const bool steady = heat.enters_developed || (!is_plate(c) && !heat.saturates());
  double heaters = 0;
  for (int g = 0; g < group_count(c); ++g) {
    const Actuators& group = group_of(c, g);
    if (group.kind == Actuator::heater)
      heaters = std::max({heaters, group.limit.value_or(group.bias), mean_warming(c, g)});
  }
  return std::abs(temperature_drop(c.film)) * ((steady ? heat.steady_slope() : 1) + heaters);
}

}  // namespace

void validate_transfer(const Case& c) {
  const Film& film = c.film;
  if (film.heat) validate_heat(c, *film.heat);
  if (film.solute) validate_solute(c, *film.solute);
  require_rule(!c.output.fields.temperature || film.heat, {"output.fields"},
               "\"temperature\" needs a section [heat]");
  require_rule(!c.output.fields.concentration || film.solute, {"output.fields"},
               "\"concentration\" needs a section [solute]");
  require_rule(
      (!film.heat && !film.solute) || !is_plate(c) || film.wall_speed >= 0 || is_reversed(c), {"wall.speed"},
      "draws liquid back to the inlet, against its waves, so [heat] and [solute] have no side to enter from");
  for (int g = 0; g < group_count(c); ++g) {
    if (group_of(c, g).kind != Actuator::heater) continue;
    const KeyList kind = {section_of_group(g) + ".kind"};
    require_rule(
        marangoni_of(film) != 0, kind,
        "needs heat.marangoni or heat.tension_slope, for a heater moves the film through that stress alone");
    require_rule(!film.fluid || temperature_drop(film) > 0, kind,
                 "for a real liquid needs heat.wall_temperature, and a lower heat.gas_temperature");
  }
}

std::string caution_of_evaporation(const Case& c, double enhancement) {
  const Scales si(c.film);
  if (!c.film.heat || !c.film.fluid || !(si.kelvins > 0)) return "";
  const Heat& heat = *c.film.heat;
  const Scalar scalar = scalars_of(c.film).front();
  // Without a conductivity, the liquid's is taken to be water's.
  const double flux =
      heat.conductivity.value_or(0.6) / si.metres * si.kelvins * scalar.steady_slope() * enhancement;
  const double stay =
      si.seconds * (is_plate(c) ? 1.5 * c.domain.length : c.simulation.end - c.simulation.start);
  const double share =
      flux * stay / (heat.latent_heat.value_or(water_latent_heat) * c.film.fluid->density * si.metres);
  if (!(share > harmless_change)) return "";
  return fmt::format(
      "the heat that leaves the surface could evaporate {:.0f}% of the film{}, but the film here loses no "
      "liquid",
      100 * share, heat.latent_heat ? "" : " (at water's heat.latent_heat)");
}

std::vector<std::string> transfer_cautions(const Case& c) {
  std::vector<std::string> found;
  if (c.film.solute && c.film.solute->diffusivity > 1e-7 && !c.spellings.contains("solute.diffusivity"))
    found.push_back(
        fmt::format("solute.diffusivity = {0:g} is read in m²/s; if you meant cm²/s, write \"{0:g} cm2/s\"",
                    c.film.solute->diffusivity.value_or(0)));
  if (!c.film.heat) return found;
  const Heat& heat = *c.film.heat;
  doubt_heat_units(c, heat, found);
  if (heat.surface == 0 && marangoni_of(c.film) != 0) {
    found.emplace_back(
        "heat.surface = \"insulated\": under a Marangoni stress the film starts and enters in its steady "
        "state, "
        "which here is as warm as the wall. So no heat flows, and only a heater makes a stress");
  }
  for (int g = 0; g < group_count(c) && is_plate(c); ++g) {
    if (mean_warming(c, g) > harmless_change / 2)
      found.push_back(
          fmt::format("{}.bias warms the plate by {:.2g}% on average, which makes its waves grow faster than "
                      "laws and predictions expect",
                      section_of_group(g), 100 * mean_warming(c, g)));
  }
  const double warmth = warmth_in_film(c, scalars_of(c.film).front());
  if (const double change =
          std::expm1(std::abs(heat.viscosity_slope.value_or(water_viscosity_slope)) * warmth);
      change > harmless_change) {
    found.push_back(fmt::format(
        "over the film's {:.3g} K its viscosity would change by {:.0f}%{}, but here it is constant", warmth,
        100 * change, heat.viscosity_slope ? "" : " (at water's heat.viscosity_slope)"));
  }
  if (std::string caution = caution_of_evaporation(c, 1); !caution.empty())
    found.push_back(std::move(caution));
  return found;
}

}  // namespace stillfilm
