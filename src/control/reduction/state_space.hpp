// An observer (observer.hpp) as small real matrices:
//
//     outputs = c ξ + d (h − 1),   ξ⁺ = a ξ + b inputs
#pragma once

#include "control/reduction/observer.hpp"

namespace stillfilm {

struct StateSpace {
  ObserverShape shape;
  Matrix a, b, c, d;

  long order() const { return a.rows(); }
  /// With only the first states.
  StateSpace truncated(long states) const {
    return {shape, a.topLeftCorner(states, states), b.topRows(states), c.leftCols(states), d};
  }
  /// The commands' answer to the sensors, or to the amplitudes, as a filter that ends once it has died away.
  Matrix filter_on(bool readings) const;
  /// A column an update.
  Matrix outputs_for(const Matrix& inputs) const;
};

/// `chain` with this in place of its estimator and its law.
ChainDesign with_observer(ChainDesign chain, const StateSpace& observer);

/// What must be added to the commands of a reduced observer for it to hold the model's Setpoint.
Vector bias_for(const StateSpace& observer, const ControllerModel& model);

}  // namespace stillfilm
