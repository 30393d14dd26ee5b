// `stillfilm design`: the gain, and the controller of a law that reads sensors.
#pragma once

#include "workflows/case_law.hpp"

namespace stillfilm {

struct DesignResult {
  DesignedLaw law;  ///< It always has a design.
  Json summary;
};

DesignResult design_workflow(const Case& c, const Destination& to, const Monitor& monitor);

}  // namespace stillfilm
