// A law that was designed for one liquid, in the film units of another. It does the same in SI units: so many
// m³/s, at the same places and times, for so many metres of wave.
#pragma once

#include "control/controller_model.hpp"
#include "control/design/lqr_design.hpp"

namespace stillfilm {

// Both sets of scales must be known.
Design rescaled(const Design& design, const Scales& scales);
ControllerModel rescaled(ControllerModel model, const Scales& scales);

}  // namespace stillfilm
