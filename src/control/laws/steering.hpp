// Makes a law hold the target of its rig.
#pragma once

#include "control/laws/law.hpp"

namespace stillfilm {

/// Gives the law's chain, and its controller, a Setpoint. A saved controller keeps its own if that is for the
/// same target. Does nothing for the flat film, or without a law.
DesignedLaw steered(DesignedLaw law, const Rig& rig, const Monitor& monitor);

inline DesignedLaw steered_law(const LawRequest& request, const Monitor& monitor) {
  return steered(design_law(request, monitor), request.rig, monitor);
}

}  // namespace stillfilm
