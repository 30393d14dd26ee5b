// An observer (observer.hpp) as small real matrices:
//
//     outputs = c ξ + d (h − 1),   ξ⁺ = a ξ + b inputs
#pragma once

#include "control/reduction/observer.hpp"

namespace stillfilm {

struct StateSpace {
  ObserverShape shape;
  Matrix a, b, c, d;
  Vector bias = {};  ///< What must be added to the outputs to hold a Setpoint. Empty for the flat film.

  long order() const { return a.rows(); }
  /// With only the first states.
  StateSpace truncated(long states) const {
    return {shape, a.topLeftCorner(states, states), b.topRows(states), c.leftCols(states), d};
  }
  /// The rows of c that give the readings that it expects.
  Matrix forecast() const { return c.bottomRows(shape.sensors); }
  /// With its own forecast in place of this sensor's readings. That may make it unstable.
  StateSpace without(int sensor) const;
  /// The commands' answer to the sensors, or to the amplitudes, as a filter that ends once it has died away.
  Matrix filter_on(bool readings) const;
  /// A column an update.
  Matrix outputs_for(const Matrix& inputs) const;
};

/// `chain` with this in place of its estimator and its law.
ChainDesign with_observer(ChainDesign chain, const StateSpace& observer);

/// The bias with which a reduced observer holds the model's Setpoint, and there sees what the whole one does,
/// whose pulse_responses() are given if it has a memory.
Vector bias_for(const StateSpace& observer, const ControllerModel& model, const Matrix& pulses);

}  // namespace stillfilm
