// `stillfilm calibrate`: the case that made a log.
#pragma once

#include "storage/dataset.hpp"
#include "workflows/results.hpp"

namespace stillfilm {

struct CalibrationResult {
  Json summary;
  Dataset spectra;  ///< The columns of spectra.csv.
  std::string case_text;
};

CalibrationResult calibrate_workflow(const Case& c, const Destination& to, const Monitor& monitor,
                                     const std::filesystem::path& log, const CalibrationSettings& settings);

}  // namespace stillfilm
