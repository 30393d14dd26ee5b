#include "case/unit_cautions.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <numbers>

#include "case/layout.hpp"
#include "physics/scales.hpp"

namespace stillfilm {
namespace {

using Cautions = std::vector<std::string>;

bool is_multiple_of(double value, double step) { return std::abs(std::remainder(value / step, 1)) < 1e-9; }

void doubt_angle(double angle_rad, Cautions& found) {
  constexpr double degrees_per_radian = 180 / std::numbers::pi;
  const double degrees = angle_rad * degrees_per_radian;
  // Experiments do use slopes of a degree or two, but give them as round numbers.
  const bool round = (degrees > 0.99 && is_multiple_of(degrees, 0.5)) || is_multiple_of(angle_rad, 1e-4);
  if (degrees >= std::numbers::pi || round) return;
  found.push_back(
      fmt::format("film.angle_deg = {0:g} is an almost level wall; if you meant radians ({1:.3g}°), write "
                  "film.angle_rad = {0:g}",
                  degrees, degrees * degrees_per_radian));
}

// Glycerol and silicone oils do reach 1 Pa s and more, so the other properties must tell which liquid it is.
bool viscosity_looks_like_mpa_s(const Fluid& liquid, double reynolds) {
  const bool aqueous = liquid.surface_tension > 0.06 && liquid.density < 1200;
  const bool solvent = liquid.density < 830;
  const bool metal = liquid.surface_tension > 0.3 && liquid.density > 5000;
  if (aqueous || solvent || metal) return liquid.viscosity > 0.2;
  const bool glycerol = liquid.surface_tension > 0.06 && liquid.density < 1270;
  return (glycerol && liquid.viscosity > 15) || (liquid.viscosity >= 5 && reynolds < 1e-5);
}

// The bounds take in every liquid from hydrogen to molten tungsten.
void doubt_liquid(Fluid liquid, double reynolds, Cautions& found) {
  const std::size_t before = found.size();
  const auto convert = [&](const char* key, double& value, const char* unit, const char* meant,
                           double factor) {
    found.push_back(fmt::format("film.{} = {:g} is read in {}; if you meant {}, write {:g}", key, value, unit,
                                meant, value * factor));
    value *= factor;
  };
  if (liquid.density < 25) convert("density", liquid.density, "kg/m³", "g/cm³", 1e3);
  if (liquid.density > 25e3) convert("density", liquid.density, "kg/m³", "g/m³", 1e-3);
  if (liquid.surface_tension > 3)
    convert("surface_tension", liquid.surface_tension, "N/m", "mN/m or dyn/cm", 1e-3);
  if (liquid.surface_tension < 8e-5) convert("surface_tension", liquid.surface_tension, "N/m", "N/mm", 1e3);
  if (liquid.viscosity < 6e-5 && liquid.density > 200) {
    convert("viscosity", liquid.viscosity, "Pa s", "the kinematic viscosity in m²/s", liquid.density);
  } else if (viscosity_looks_like_mpa_s(liquid, reynolds)) {
    convert("viscosity", liquid.viscosity, "Pa s", "mPa s or cP", 1e-3);
  }
  if (liquid.gravity > 5000) {
    convert("gravity", liquid.gravity, "m/s²", "mm/s²", 1e-3);
  } else if (liquid.gravity > 100) {
    convert("gravity", liquid.gravity, "m/s²", "cm/s²", 1e-2);
  } else if (liquid.gravity >= 32 && liquid.gravity < 32.3) {
    convert("gravity", liquid.gravity, "m/s²", "ft/s²", 0.3048);
  } else if (liquid.gravity == 1) {
    convert("gravity", liquid.gravity, "m/s²", "Earth's gravity", Fluid{}.gravity);
  }
  // A wrong property would explain an odd film too.
  if (found.size() > before || (liquid.thickness <= 0.02 && reynolds <= 2000)) return;
  found.push_back(
      fmt::format("the film is {:.3g} m thick, with Re = {:.3g}, which is no thin laminar film; "
                  "film.thickness is read in m, "
                  "not mm, and film.flow_rate in m²/s, per unit width",
                  liquid.thickness, reynolds));
}

// One of the film's own units, and the SI unit that people mean in its place.
struct FilmUnit {
  const char* name;
  const char* si_name;
  double size;

  std::string caution(std::string_view key, double value) const {
    return fmt::format("{} = {:g} is read in {}, so it is {:.3g} {}; if you meant {:g} {}, write {:.4g}", key,
                       value, name, value * size, si_name, value, si_name, value / size);
  }
};

void doubt_lengths(const Case& c, double thickness, Cautions& found) {
  const FilmUnit unit{"film thicknesses", "m", thickness};
  // A film's waves are many thicknesses long, and its plate is a few metres at most.
  if (c.domain.length <= 5) found.push_back(unit.caution("domain.length", c.domain.length));
  if (c.domain.width <= 5 && c.grid.nz > 1) found.push_back(unit.caution("domain.width", c.domain.width));
  if (c.control.law == Law::proportional && c.control.offset != 0 && std::abs(c.control.offset) < 0.1)
    found.push_back(unit.caution("control.offset", c.control.offset));
  // Finer than any gauge, but likely as metres.
  if (c.sensors.kind == Sensor::height && c.sensors.noise > 0 &&
      c.sensors.noise < std::min(1e-4, thickness / 5))
    found.push_back(unit.caution("sensors.noise", c.sensors.noise));
  for (int g = 0; g < group_count(c); ++g) {
    const Actuators& group = group_of(c, g);
    const std::string section = section_of_group(g);
    if (group.diameter && *group.diameter < 0.05)
      found.push_back(unit.caution(section + ".diameter", *group.diameter));
    if (group.width < 0.02) {
      found.push_back(
          fmt::format("{}.width = {:g} is no length in m: it is relative to the domain, and gives jets about "
                      "{:.3g} m wide",
                      section, group.width, group.width * c.domain.length * thickness / std::numbers::pi));
    }
  }
}

void doubt_amplitudes(const Case& c, Cautions& found) {
  for (int g = 0; g < group_count(c); ++g) {
    const Actuators& group = group_of(c, g);
    const Measure measure = measure_of(group, c.grid);
    const FilmUnit unit{"the film's units", std::array{"m³/s", "m²/s", "Pa", "K"}.at(std::size_t(measure)),
                        Scales(c.film).unit(measure)};
    // A pressure in Pa, or a warming in K, is as likely a number as one in film units.
    const auto doubt = [&](const char* key, double value) {
      if (value != 0 && (measure >= Measure::pressure || std::abs(value) < 1e-4))
        found.push_back(unit.caution(section_of_group(g) + key, value));
    };
    doubt(".limit", group.limit.value_or(0));
    doubt(".bias", group.bias);
  }
}

void doubt_times(const Case& c, double seconds, Cautions& found) {
  if (seconds > 0.5) return;  // Then a time that was meant in seconds is not too short.
  const FilmUnit unit{"units of thickness / surface speed", "s", seconds};
  for (const auto& [key, time] :
       {std::pair("sensors.interval", c.sensors.interval), std::pair("sensors.delay", c.sensors.delay),
        std::pair("output.interval", c.output.interval)}) {
    const bool too_short = time < std::min(c.simulation.dt, 1.0) || (time <= 0.1 && time * seconds < 1e-3);
    if (time > 0 && too_short) found.push_back(unit.caution(key, time));
  }
  // Over before the waves have crossed the domain, or in a blink.
  const auto is_brief = [&](double time) {
    return time > 0 && time <= 60 && seconds < 0.1 && (time < c.domain.length / 2 || time * seconds < 0.03);
  };
  if (is_brief(c.simulation.end)) found.push_back(unit.caution("simulation.end", c.simulation.end));
  if (c.simulation.start >= -10 && is_brief(-c.simulation.start))
    found.push_back(unit.caution("simulation.start", c.simulation.start));
  if (c.control.law == Law::lqg && c.sensors.warm_up <= 5 && is_brief(c.sensors.warm_up))
    found.push_back(unit.caution("sensors.warm_up", c.sensors.warm_up));
}

// Positions in a larger unit huddle in a corner of the domain.
void doubt_positions(const Case& c, const char* section, const std::vector<Point>& positions,
                     Cautions& found) {
  double reach = 0;
  double share = 0;  // Of the domain.
  for (const Point point : positions) {
    const double z = c.grid.nz > 1 ? std::abs(point.z) : 0;
    reach = std::max({reach, std::abs(point.x), z});
    share = std::max({share, std::abs(point.x) / c.domain.length, z / c.domain.width});
  }
  const double metres = c.film.fluid ? c.film.fluid->thickness : 0;
  const double millimetres = 1e3 * metres;
  const char* meant = nullptr;
  if (share > 0 && share <= metres) {
    meant = "m";
  } else if (positions.size() > 1 && share > 0 && reach <= 1 && share < 0.2) {
    meant = "m or fractions of the domain";
  } else if (positions.size() > 2 && millimetres < 0.3 && share > millimetres / 2 && share <= millimetres) {
    meant = "mm";
  }
  if (meant == nullptr) return;
  found.push_back(
      fmt::format("the {0} all lie in one corner of the domain, within {1:g} of the origin; {0}.positions "
                  "and {0}.file are "
                  "read in film thicknesses, not in {2}",
                  section, reach, meant));
}

}  // namespace

std::vector<std::string> unit_cautions(const Case& c) {
  Cautions found;
  doubt_angle(c.film.angle_rad, found);
  if (c.film.fluid) {
    const Fluid& liquid = *c.film.fluid;
    const double speed = surface_speed(liquid, c.film.angle_rad);
    doubt_liquid(liquid, c.film.reynolds, found);
    // The unit of time is as wrong as the film that it comes from.
    if (found.empty()) doubt_times(c, liquid.thickness / speed, found);
    doubt_lengths(c, liquid.thickness, found);
    doubt_amplitudes(c, found);
  }
  for (const auto& [section, layout] :
       {std::pair("actuators", &c.actuators.layout), {"sensors", &c.sensors.layout}}) {
    if (!c.spellings.contains(std::string(section) + ".positions"))
      doubt_positions(c, section, layout->positions, found);
  }
  // Each caution begins with its key, and one that was given with a unit leaves no doubt. But no liquid is as
  // light as "1.070 kg/m3", whose point separates thousands.
  std::erase_if(found, [&](const std::string& caution) {
    const auto typed = c.spellings.find(caution.substr(0, caution.find(' ')));
    return typed != c.spellings.end() && typed->second.find('"') != std::string::npos &&
           typed->first != "film.density";
  });
  return found;
}

}  // namespace stillfilm
