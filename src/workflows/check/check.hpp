// `stillfilm check`: whether the law will work, from the linearised loop.
#pragma once

#include "analysis/plate/plate_prediction.hpp"
#include "storage/dataset.hpp"
#include "workflows/case_law.hpp"

namespace stillfilm {

struct CheckResult {
  std::optional<Prediction> prediction;  ///< On a periodic domain.
  Json summary;
  std::optional<PlatePrediction> along_plate;
  std::optional<Dataset> shape;  ///< What target.nc holds, if the law steers.
};

Resources check_needs(const Case& c);
CheckResult check_workflow(const Case& c, const Destination& to, const Monitor& monitor);

/// Stores eigenvalues.csv or along_plate.csv, and returns the prediction with its part of a summary, the
/// law's included.
CheckResult check_law(const Case& c, const LawRequest& request, const DesignedLaw& law, Results& results);

}  // namespace stillfilm
