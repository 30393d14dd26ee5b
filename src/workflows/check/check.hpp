// `stillfilm check`: whether the law will work, from the linearised loop.
#pragma once

#include "domain/domain_kind.hpp"
#include "storage/dataset.hpp"
#include "workflows/case_law.hpp"

namespace stillfilm {

struct CheckResult : Assessment {
  std::optional<Dataset> shape;  ///< What target.nc holds, if the law steers.
};

Resources check_needs(const Case& c);
CheckResult check_workflow(const Case& c, const Destination& to, const Monitor& monitor);

/// Stores the tables of an assessment, which may be empty, and adds the law and its target to its summary.
CheckResult describe_law(const Case& c, const Rig& rig, const DesignedLaw& law, Assessment assessment,
                         Results& results);

/// The same with the domain's assessment.
CheckResult check_law(const Case& c, const LawRequest& request, const DesignedLaw& law, Results& results);

}  // namespace stillfilm
