// Slopes do not show the mean thickness of a box, so a controller that reads them counts the liquid that it
// has added. That state never fades, so it is kept apart while the others are reduced.
#pragma once

#include "control/reduction/observer.hpp"

namespace stillfilm {

class Tally {
 public:
  static bool is_kept_by(const ControllerModel& model);
  /// Takes its own part out of the model's pulse_responses().
  Tally(const ControllerModel& model, Matrix& pulses);

  void take_out_of(TypicalSignals& signals) const;
  /// As its last state.
  StateSpace added_to(StateSpace observer) const;

 private:
  Vector gains_, outputs_;  // From each input, and to each output.
};

}  // namespace stillfilm
