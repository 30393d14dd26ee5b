// A controller as small real matrices, with its loop cut between the commands and the amplitudes that are
// applied:
//
//     outputs = c ξ + d (h − 1),   ξ⁺ = a ξ + b inputs
//
//     inputs:   h − 1 at the sensors, then the amplitudes
//     outputs:  the commands, then h − 1 at the jets if there is a guard, then the h − 1 that it expected
//               at the sensors, which takes the place of a missing reading
//
// Such an observer is stable, whether or not the controller itself is, and knows what a limit or the guard
// has done to its commands.
#pragma once

#include "control/controller/form.hpp"

namespace stillfilm {

struct ObserverShape {
  long sensors = 0, jets = 0;
  bool guarded = false;

  long inputs() const { return sensors + jets; }
  long watched() const { return guarded ? jets : 0; }
  long outputs() const { return jets + watched() + sensors; }
};

struct StateSpace {
  ObserverShape shape;
  Matrix a, b, c, d;
  Vector bias = {};  ///< What must be added to the outputs to hold a Setpoint. Empty for the flat film.

  long order() const { return a.rows(); }
  /// With only the first states.
  StateSpace truncated(long states) const {
    return {shape, a.topLeftCorner(states, states), b.topRows(states), c.leftCols(states), d};
  }
  /// With commands that a steady error in the readings does not move.
  StateSpace deaf_to_offsets() const;
  /// The rows of c that give the readings that it expects.
  Matrix forecast() const { return c.bottomRows(shape.sensors); }
  /// With its own forecast in place of this sensor's readings. That may make it unstable.
  StateSpace without(int sensor) const;
  /// The commands' answer to the sensors, or to the amplitudes, as a filter that ends once it has died away.
  Matrix filter_on(bool readings) const;
  /// A column an update.
  Matrix outputs_for(const Matrix& inputs) const;

  Links links(const SharedController& model) const;
  Recall recall(const ControllerModel& /*model*/) const { return {20 + 4 * order()}; }
  double typical_gain() const { return filter_on(true).cwiseAbs().sum() / static_cast<double>(shape.jets); }
  void rescale(const FormUnits& units, const ControllerModel& model);
};

/// `chain` with this in place of its estimator and its law.
ChainDesign with_observer(ChainDesign chain, const StateSpace& observer);

}  // namespace stillfilm
