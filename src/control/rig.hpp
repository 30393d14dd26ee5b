// All that a law is given to work with.
#pragma once

#include <optional>

#include "control/actuators/pumps.hpp"
#include "control/objective.hpp"
#include "control/sensors/sensor_array.hpp"
#include "control/sensors/timing.hpp"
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
  PumpSettings pumps = {};
  std::optional<double> floor = {};  ///< Of the guard.
  double dither = 0;                 ///< The rms of the noise that a simulation adds to each command.
  /// Of the pumps. A command that acts late is one that was made from older readings, so `sensors.delay`
  /// holds this too, and a law's clock is that at which its commands act.
  double dead_time = 0;

  /// Of a sampled law.
  Timing timing() const {
    Timing result = sampled_timing(sensors.interval, sensors.delay, step);
    result.lag = pumps.lag;
    return result;
  }
};

}  // namespace stillfilm
