// What a controller of any form does, seen as the observer of state_space.hpp.
#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "control/chain.hpp"
#include "control/controller/controller_model.hpp"

namespace stillfilm {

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

/// It runs copies of `surroundings`. The amplitudes stray by this share of their rms.
TypicalSignals typical_signals(const std::shared_ptr<const ControllerModel>& model,
                               const Surroundings& surroundings, double stray, long updates,
                               const Monitor& monitor);

/// The bias with which a reduced observer holds the model's Setpoint, and there sees what the whole one does,
/// whose pulse_responses() are given if it has a memory.
Vector bias_for(const StateSpace& observer, const ControllerModel& model, const Matrix& pulses);

/// The same law exactly, with the past readings and amplitudes as its states. It must have no echo or guard.
StateSpace shift_register(const FilterForm& form, const ObserverShape& shape);

/// `model` with a reduced observer as its form.
ControllerModel in_state_space(ControllerModel model, const StateSpace& observer);

}  // namespace stillfilm
