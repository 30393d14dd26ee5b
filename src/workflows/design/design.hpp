// `stillfilm design`: the gain, and the controller of a law that reads sensors.
#pragma once

#include "storage/dataset.hpp"
#include "workflows/check/check.hpp"

namespace stillfilm {

struct DesignResult {
  DesignedLaw law;  ///< It has a design, or on an open plate a controller.
  Json summary;
  std::optional<PlatePrediction> along_plate;
  std::optional<Dataset> shape = {};  ///< What target.nc holds, if the law steers.
};

DesignResult design_workflow(const Case& c, const Destination& to, const Monitor& monitor);

}  // namespace stillfilm
