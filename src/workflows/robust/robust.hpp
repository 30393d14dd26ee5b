// `stillfilm robust`: how wrong the rig may be before the law fails.
#pragma once

#include "workflows/results.hpp"

namespace stillfilm {

struct RobustResult {
  Json summary;
};

RobustResult robust_workflow(const Case& c, const Destination& to, const Monitor& monitor,
                             const RobustSettings& settings);

}  // namespace stillfilm
