#include "workflows/si_units.hpp"

#include <nlohmann/json.hpp>

#include "case/fluid.hpp"
#include "core/types.hpp"

namespace stillfilm {
namespace {

Json modes_in_si(const Json& modes, const Case& c, double metres, double seconds) {
  Json list = Json::array();
  for (const Json& entry : modes) {
    const int n = entry["mode"][0];
    const double frequency_hz = entry.value("frequency", 0.0) / (2 * pi * seconds);
    const double wavelength = n == 0 ? 0 : c.domain.length * metres / n;
    list.push_back({{"mode", entry["mode"]},
                    {"growth_per_s", entry.value("growth", 0.0) / seconds},
                    {"frequency_hz", frequency_hz},
                    {"wavelength_m", n == 0 ? Json() : Json(std::abs(wavelength))},
                    {"speed_m_per_s", n == 0 ? Json() : Json(frequency_hz * wavelength)}});
  }
  return list;
}

}  // namespace

void add_si_units(const Case& c, Json& summary) {
  if (!c.film.fluid) return;
  const double metres = c.film.fluid->thickness;
  const double speed = surface_speed(*c.film.fluid, c.film.angle_rad);
  const double seconds = metres / speed;
  Json si = {{"reynolds", c.film.reynolds},
             {"capillary", c.film.capillary},
             {"thickness_m", metres},
             {"surface_speed_m_per_s", speed},
             {"time_unit_s", seconds},
             {"flow_rate_m2_per_s", 2 * speed * metres / 3},
             {"length_m", c.domain.length * metres}};
  if (c.grid.nz == 1) {
    si["amplitude_unit_m2_per_s"] = speed * metres;
  } else {
    si["width_m"] = c.domain.width * metres;
    si["amplitude_unit_m3_per_s"] = speed * metres * metres;
  }

  const auto convert = [&](const char* section, const char* key, const char* name, double scale) {
    if (!summary.contains(section)) return;
    const Json value = summary[section].value(key, Json());
    if (value.is_number()) si[name] = value.get<double>() * scale;
  };
  convert("closed_loop", "growth", "closed_loop_growth_per_s", 1 / seconds);
  convert("closed_loop", "frequency", "closed_loop_frequency_hz", 1 / (2 * pi * seconds));
  convert("run", "growth", "growth_per_s", 1 / seconds);
  convert("run", "final_rms", "final_rms_m", metres);
  convert("run", "end", "end_s", seconds);
  if (summary.contains("stability")) {
    for (const auto& model : summary["stability"].items()) {
      if (!model.value().contains("modes")) continue;
      si["modes"][model.key()] = modes_in_si(model.value()["modes"], c, metres, seconds);
    }
  }
  summary["si"] = si;
}

}  // namespace stillfilm
