// `stillfilm stability`: which waves grow, under each model.
#pragma once

#include "analysis/stability/survey.hpp"
#include "workflows/results.hpp"

namespace stillfilm {

struct StabilityResult {
  std::vector<ModelSurvey> surveys;
  Json summary;
};

/// Whether a call with these arguments asks for spatial_stability_workflow instead. Throws InputError if it
/// asks for both.
bool asks_for_spatial(const Case& c, const std::vector<Mode>& modes, const std::vector<double>& frequencies);

/// With no `modes`, lists the unstable ones.
StabilityResult stability_workflow(const Case& c, const Destination& to, const Monitor& monitor,
                                   const std::vector<Mode>& modes);

}  // namespace stillfilm
