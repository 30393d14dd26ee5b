// `stillfilm robust`: how wrong the rig may be before the law fails.
#pragma once

#include "analysis/robustness/margins.hpp"
#include "workflows/results.hpp"

namespace stillfilm {

struct RobustResult {
  std::optional<Margins> margins;  ///< Empty if the law fails on its own rig.
  Json summary;
};

RobustResult robust_workflow(const Case& c, const Destination& to, const Monitor& monitor,
                             const RobustSettings& settings);

}  // namespace stillfilm
