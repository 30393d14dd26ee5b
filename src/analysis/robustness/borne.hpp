// When a law counts as bearing the loss of a jet or a sensor.
#pragma once

namespace stillfilm {

/// `measure` is a growth, whose limit is 0, or an outlet ratio. A plate that has lost its only jet has a
/// ratio of 1 only to the accuracy of the prediction, so a ratio must clear its limit by more than that.
inline bool is_borne(double measure, double limit) { return measure < 0.99 * limit; }

}  // namespace stillfilm
