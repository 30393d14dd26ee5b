// `stillfilm stability`: which waves grow, under each model.
#pragma once

#include "analysis/stability/survey.hpp"
#include "workflows/results.hpp"

namespace stillfilm {

struct StabilityResult {
  std::vector<ModelSurvey> surveys;
  Json summary;
};

/// With no `modes`, lists the unstable ones.
StabilityResult stability_workflow(const Case& c, const Destination& to, const Monitor& monitor,
                                   const std::vector<Mode>& modes);

}  // namespace stillfilm
