// `stillfilm check`: whether the law will work, from the linearised loop.
#pragma once

#include "workflows/case_law.hpp"

namespace stillfilm {

struct CheckResult {
  Prediction prediction;
  Json summary;
};

Resources check_needs(const Case& c);
CheckResult check_workflow(const Case& c, const Destination& to, const Monitor& monitor);

/// Stores eigenvalues.csv, and returns the prediction with its part of a summary, the law's included.
CheckResult check_law(const Case& c, const LawRequest& request, const DesignedLaw& law, Results& results);

}  // namespace stillfilm
