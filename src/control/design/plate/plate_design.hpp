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
#include "control/design/plate/plate_settings.hpp"
#include "control/rig.hpp"
#include "physics/plate/inlet_flow.hpp"

namespace stillfilm {

/// The rms of h − 1 at x = 0.
double inlet_rms(const Inlet& inlet);

/// What a design expects: noise as strong as the whole inlet, and wide enough for its waves, or 1e-3 if it is
/// quiet. A wave that is slow enough to be a drift of the flow does not count.
Inlet expected_inlet(const Plant& plant, const Inlet& inlet);

/// One that leaves the growing waves alone.
double usual_zeroing_time(const Plant& plant);
/// That of the settings. Or else the usual one, lengthened until the slow waves that it lets through are
/// small beside what the law leaves anyway; and 0 if that would be too long. `plant` is of the design's
/// model.
double zeroing_time_of(const Rig& rig, const Plant& plant, const InletFlow& expected,
                       const PlateLawSettings& settings);

/// `whole` is the plate of the design's model.
ControllerModel design_for_plate(const Rig& rig, const LinearPlate& whole, const InletFlow& expected,
                                 const PlateLawSettings& settings, const Monitor& monitor);

}  // namespace stillfilm
