// Makes a law hold the target of its rig, or else leave its dents alone.
#pragma once

#include "control/laws/law.hpp"

namespace stillfilm {

/// Gives the law's chain, and its controller, the Dents of a rig that has a bias and no target. A saved
/// controller keeps what it believes of them.
DesignedLaw around_dents(DesignedLaw law, const Rig& rig, const Monitor& monitor);

/// The same, or for a target a Setpoint. A saved controller keeps its own if that is for the
/// same target.
DesignedLaw steered(DesignedLaw law, const Rig& rig, const Monitor& monitor);

inline DesignedLaw steered_law(const LawRequest& request, const Monitor& monitor) {
  return steered(design_law(request, monitor), request.rig, monitor);
}

}  // namespace stillfilm
