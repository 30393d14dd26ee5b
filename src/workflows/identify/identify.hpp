// `stillfilm identify`: a controller from the logs of a rig, with no model of its film.
#pragma once

#include "control/controller/controller_model.hpp"
#include "workflows/results.hpp"

namespace stillfilm {

struct IdentificationResult {
  Json summary;
  SharedController controller;
};

IdentificationResult identify_workflow(const Case& c, const Destination& to, const Monitor& monitor,
                                       const std::vector<std::filesystem::path>& logs);

}  // namespace stillfilm
