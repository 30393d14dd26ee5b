// Results in SI units. Lengths scale with the thickness h, speeds with the surface speed U, times with h/U.
#pragma once

#include "case/fluid.hpp"
#include "core/types.hpp"
#include "io/summary_file.hpp"

namespace stillfilm {

struct Scales {
  explicit Scales(const Film& film) {
    if (!film.fluid) return;
    metres = film.fluid->thickness;
    speed = surface_speed(*film.fluid, film.angle_rad);
    seconds = metres / speed;
  }

  /// Whether the film was given in SI units. If not, the summary has no section `si`.
  bool known() const { return metres > 0; }
  double hertz(double angular_frequency) const { return angular_frequency / (2 * pi * seconds); }

  /// The scales, then a command's own `results`.
  Json section(const Case& c, const Json& results) const {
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
    si.update(results);
    return si;
  }

  double metres = 0, speed = 0, seconds = 1;
};

}  // namespace stillfilm
