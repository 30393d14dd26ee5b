#include "case/fluid.hpp"

#include <cmath>

#include "physics/scales.hpp"

namespace stillfilm {

double thickness_for_flow_rate(const Fluid& fluid, double angle_rad, double flow_rate) {
  return std::cbrt(3 * fluid.viscosity * flow_rate / (fluid.density * fluid.gravity * std::sin(angle_rad)));
}

Film film_of(const Fluid& fluid, double angle_rad) {
  const double speed = surface_speed(fluid, angle_rad);
  return {.reynolds = fluid.density * speed * fluid.thickness / fluid.viscosity,
          .capillary = fluid.viscosity * speed / fluid.surface_tension,
          .angle_rad = angle_rad,
          .fluid = fluid};
}

}  // namespace stillfilm
