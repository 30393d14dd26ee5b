// `stillfilm enhance`: the periodic forcing that gives a plate the most transfer.
#pragma once

#include <string>

#include "io/summary_file.hpp"
#include "stillfilm/commands.hpp"
#include "storage/dataset.hpp"

namespace stillfilm {

struct EnhanceResult {
  Json summary;
  Dataset data;  ///< The columns of search.csv and of along_plate.csv.
  std::string case_text;
};

EnhanceResult enhance_workflow(const Case& c, const Destination& to, const Monitor& monitor,
                               const EnhanceSettings& settings);

}  // namespace stillfilm
