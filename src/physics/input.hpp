// What drives a film from outside. A model feels loads on its wall and its surface. An input is a field that
// is given, with a footprint on any of those loads.
#pragma once

#include <cmath>
#include <string>
#include <string_view>
#include <vector>

namespace stillfilm {

enum class Load {
  blowing,   ///< The speed through the wall.
  pressure,  ///< Of the gas on the surface.
  shear_x,   ///< The gas's force along the surface, on a unit area of the wall.
  shear_z,
  wall_temperature,  ///< Its rise above 1.
};
inline constexpr int load_count = 5;

struct Input {
  /// The load gains `weight` times the input, differentiated `x` times along the slope and `z` times across.
  struct Share {
    Load load;
    double weight = 1;
    int x = 0, z = 0;
  };

  std::string name;
  /// It must look the same in the mirror z → −z, so only shear_z takes an odd `z`, and it takes no other.
  std::vector<Share> footprint;
  /// Its steady mean over a box, if that changes the flat film about which small waves are taken.
  double mean = 0;
};

/// The same, in units that make each length `factor` times as large a number.
inline std::vector<Input> stretched(std::vector<Input> inputs, double factor) {
  for (Input& input : inputs) {
    for (Input::Share& share : input.footprint) share.weight *= std::pow(factor, share.x + share.z);
  }
  return inputs;
}

inline Input blowing_input() { return {"f", {{Load::blowing}}}; }

}  // namespace stillfilm
