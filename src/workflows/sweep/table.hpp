// The table of a sweep, gathered from what its cases stored, so that any process can write it at any time.
#pragma once

#include <string>

#include "workflows/sweep/catalogue.hpp"

namespace stillfilm {

/// The `sweep` section of the summary.
Json sweep_section(const SweepCatalogue& catalogue, const std::string& study_name);

/// The same as sweep.csv.
std::string sweep_csv(const SweepCatalogue& catalogue, const Json& section);

bool has_column(const Json& section, const std::string& column);

}  // namespace stillfilm
