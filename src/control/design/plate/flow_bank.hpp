// The law of `control.adapt`: a plate's law for each of a range of flows, and the filters that tell them
// apart.
#pragma once

#include "control/design/plate/plate_design.hpp"

namespace stillfilm {

/// `rig` has the design's model. Throws InputError if its sensors cannot tell the flow.
ControllerModel design_flow_bank(const Rig& rig, const PlateLawSettings& settings, const Monitor& monitor);

/// Where the tracker of a bank should settle on this rig, counted from its middle flow.
double settled_place(const FlowTracker& tracker, const Rig& rig);

}  // namespace stillfilm
