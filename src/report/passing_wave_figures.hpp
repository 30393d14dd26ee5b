// The waves that a run's probes measured along a plate.
#pragma once

#include "report/figure.hpp"
#include "report/stored.hpp"

namespace stillfilm::report {

/// None if the run was too short to measure any.
std::vector<Figure> passing_wave_figures(const StoredResult& run);

}  // namespace stillfilm::report
