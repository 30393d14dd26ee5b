// `stillfilm stability` on an open plate: which frequencies grow along it, under each model.
#pragma once

#include "analysis/plate/plate_survey.hpp"
#include "workflows/results.hpp"

namespace stillfilm {

struct SpatialStabilityResult {
  std::vector<PlateSurvey> surveys;
  Json summary;
};

/// With no `frequencies`, lists the band that grows.
SpatialStabilityResult spatial_stability_workflow(const Case& c, const Destination& to,
                                                  const Monitor& monitor,
                                                  const std::vector<double>& frequencies);

}  // namespace stillfilm
