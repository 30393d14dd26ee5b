// The flow inside a film.
#pragma once

#include <vector>

namespace stillfilm {

/// A temperature or a concentration, on depths of its own. It is empty if the film has none.
struct CarriedField {
  std::vector<double> s;
  std::vector<double> values;  ///< Laid out as the velocity is.
};

struct FilmFlow {
  std::vector<double> s;  ///< The depths y/h, from 0 at the wall to 1 at the surface.
  /// Along x, y and z. Each holds x_i, z_j, s_k at (k nz + j) nx + i.
  std::vector<double> u, v, w;
  /// The stress on the wall along x and along z, in units of viscosity × surface speed / thickness.
  std::vector<double> wall_shear, wall_shear_z;
  CarriedField temperature = {}, concentration = {};
};

}  // namespace stillfilm
