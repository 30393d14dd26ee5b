// The law "lqg" on an open plate. A plate that only amplifies is stable, so every law that keeps it so has
// the form
//
//     u = cancel (y − echo u),
//
// where `echo` is the jets' own share of the readings. The mean cost is quadratic in the causal filter
// `cancel`, and Wiener and Hopf's method gives the best one.
#pragma once

#include "control/controller/controller_model.hpp"
#include "control/design/plate/linear_plate.hpp"
#include "control/rig.hpp"
#include "physics/plate/inlet_flow.hpp"

namespace stillfilm {

/// The rms of h − 1 at x = 0.
double inlet_rms(const Inlet& inlet);

/// What a design expects: noise as strong as the whole inlet, and wide enough for its waves, or 1e-3 if it is
/// quiet.
Inlet expected_inlet(const Plant& plant, const Inlet& inlet);

/// `whole` is the plate of the design's model. The design expects at least `least_noise` in a reading.
ControllerModel design_for_plate(const Rig& rig, const LinearPlate& whole, const InletFlow& expected,
                                 std::optional<double> least_noise, const Monitor& monitor);

}  // namespace stillfilm
