// The constant matrix from point sensors to actuators that minimises the cost of a PeriodicSystem:
//
//     a = K (h(sensors) − 1),   J(K) = the mean cost over initial states of unit covariance,
//
// in a basis that is orthonormal over the domain. h is state 0 of each subsystem. K shares the translations
// that are common to both layouts, so each class of modes is an output feedback problem of its own.
#pragma once

#include <vector>

#include "control/design/regulator.hpp"

namespace stillfilm {

struct StaticGain {
  /// Actuators × sensors: a = matrix (h(sensors) − 1).
  Matrix matrix;
  /// The actuators, with the translations that they share with the sensors.
  Lattice jets;
  /// The whole design model. If not, `matrix` is the one found whose waves grow most slowly.
  bool stabilises = false;
  /// J, in the PeriodicSystem's scaling: infinite unless it stabilises, and an estimate on large grids.
  double cost = 0;
  /// The largest OutputFeedback::gradient among the classes: 1e-6 or less at convergence.
  double gradient = 0;
};

/// Neither layout may be empty. The system must have one input. `slope` is that of a PointSeries.
StaticGain static_gain(const PeriodicSystem& system, const std::vector<Point>& actuators,
                       const std::vector<Point>& sensors, const Monitor& monitor, int slope = 0);

}  // namespace stillfilm
