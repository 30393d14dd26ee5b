// `stillfilm place`: the layout of actuators with the fastest decay, or on an open plate the calmest film.
#pragma once

#include "workflows/results.hpp"

namespace stillfilm {

struct PlaceResult {
  std::vector<Point> positions;
  Json summary;
  std::vector<Point> sensors;  ///< Placed too on an open plate.
};

PlaceResult place_workflow(const Case& c, const Destination& to, const Monitor& monitor,
                           const PlacementSettings& settings);

}  // namespace stillfilm
