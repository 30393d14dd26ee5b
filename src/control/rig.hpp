// All that a law is given to work with.
#pragma once

#include <optional>

#include "control/objective.hpp"
#include "control/sensors/sensor_array.hpp"
#include "physics/forcing/jets.hpp"
#include "physics/model.hpp"

namespace stillfilm {

struct Rig {
  Plant plant;
  std::vector<Point> jets;
  JetSize jet_size;
  std::optional<double> limit;  ///< The largest |amplitude|.
  SensorSettings sensors;
  Objective objective;
  double step;  ///< The longest time step, which is also the interval of a sampled law that is given none.
  Inlet inlet = {};
};

}  // namespace stillfilm
