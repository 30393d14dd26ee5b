// `stillfilm response`: the linear plant that a controller sees.
#pragma once

#include "analysis/response/rig_response.hpp"
#include "control/design/real_system.hpp"
#include "workflows/results.hpp"

namespace stillfilm {

struct ResponseResult {
  Json summary;
  RigResponse response;
  std::vector<std::string> inputs;  ///< "a1", "a2", … and on a plate "inlet".
};

ResponseResult response_workflow(const Case& c, const Destination& to, const Monitor& monitor);

/// On `control.model`.
RealSystem linear_system_of(const Case& c, const Monitor& monitor);

}  // namespace stillfilm
