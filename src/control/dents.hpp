// The steady film under the actuators' bias: a dent at each jet, and in 3D a streak behind it. Waves are
// measured from it, and a law leaves it alone.
#pragma once

#include <vector>

#include "spectral/fourier_grid.hpp"

namespace stillfilm {

/// Any part may be empty.
struct Dents {
  // What a law believes of it.
  std::vector<double> at_sensors;  ///< Taken off the readings.
  std::vector<double> at_jets;     ///< Added to an estimate of h, for the guard.
  std::vector<double> trim = {};   ///< Added to the commands of a law that reads fields.

  /// h − 1 and q − 2/3 on the real rig.
  Spectrum surface = {}, flux = {};
};

}  // namespace stillfilm
