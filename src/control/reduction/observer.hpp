// A controller with its loop cut between the commands and the amplitudes that are applied:
//
//     inputs:   h − 1 at the sensors, then the amplitudes
//     outputs:  the commands, then h − 1 at the jets if there is a guard, then the h − 1 that it expected
//               at the sensors, which takes the place of a missing reading
//
// In this form it is stable, whether or not the controller itself is, and knows what a limit or the guard
// has done to its commands.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "control/chain.hpp"
#include "control/controller_model.hpp"

namespace stillfilm {

struct ObserverShape {
  long sensors = 0, jets = 0;
  bool guarded = false;

  long inputs() const { return sensors + jets; }
  long watched() const { return guarded ? jets : 0; }
  long outputs() const { return jets + watched() + sensors; }
};

ObserverShape shape_of(const ControllerModel& model);

/// The outputs at each lag after a unit pulse of each input, as a filter: a column for each input and lag.
/// It ends once they have died away. Throws NumericalError if they do not.
Matrix pulse_responses(const std::shared_ptr<const ControllerModel>& model, const Monitor& monitor);

/// Gives h − 1 at the sensors for each update in turn, from the amplitudes of the one before, and from what
/// the controller expects of the sensors.
using Surroundings = std::function<Vector(const Vector& amplitudes, const Vector& expected)>;

/// Inputs and outputs in closed loop, a column an update. The amplitudes stray from the commands, as they do
/// under a limit.
struct TypicalSignals {
  Matrix inputs, outputs;
};

/// It runs copies of `surroundings`.
TypicalSignals typical_signals(const std::shared_ptr<const ControllerModel>& model,
                               const Surroundings& surroundings, long updates, const Monitor& monitor);

}  // namespace stillfilm
