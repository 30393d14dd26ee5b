// `stillfilm place`: the layout of actuators with the fastest decay.
#pragma once

#include "workflows/results.hpp"

namespace stillfilm {

struct PlaceResult {
  std::vector<Point> positions;
  Json summary;
};

PlaceResult place_workflow(const Case& c, const Destination& to, const Monitor& monitor,
                           const PlacementSettings& settings);

}  // namespace stillfilm
