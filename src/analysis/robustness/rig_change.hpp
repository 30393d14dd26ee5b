// How a rig differs from that of its case. The law stays as it is.
#pragma once

#include <optional>
#include <vector>

#include "control/laws/law.hpp"

namespace stillfilm {

struct RigChange {
  double strength = 1;  ///< A factor.
  double delay = 0;     ///< Added.
  double lag = 0;       ///< Added.
  double reynolds = 1;  ///< A factor, with Ca and the rig fixed in film units.
  /// Factors on a real liquid's, each with the other and the rig fixed in SI units.
  double flow_rate = 1, viscosity = 1;
  std::vector<Point> jets;  ///< Where they are instead; empty if they have not moved.
  std::optional<int> dead_jet, dead_sensor;

  bool keeps_film() const { return reynolds == 1 && flow_rate == 1 && viscosity == 1; }
};

struct ChangedLoop {
  Rig rig;
  DesignedLaw law;
};

/// What `check` would make of the changed case, with `law` as its `control.gain_file`.
ChangedLoop changed_loop(LawRequest request, const DesignedLaw& law, const RigChange& change);

}  // namespace stillfilm
