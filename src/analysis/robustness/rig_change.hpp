// How a rig differs from that of its case. The law stays as it is.
#pragma once

#include <optional>
#include <vector>

#include "stillfilm/film.hpp"

namespace stillfilm {

struct RigChange {
  double strength = 1;      ///< A factor.
  double delay = 0;         ///< Added.
  double lag = 0;           ///< Added.
  double reynolds = 1;      ///< A factor.
  std::vector<Point> jets;  ///< Where they are instead; empty if they have not moved.
  std::optional<int> dead_jet, dead_sensor;
};

}  // namespace stillfilm
