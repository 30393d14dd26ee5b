#pragma once

#include <string>

#include "report/stored.hpp"

namespace stillfilm::report {

/// The time slider, with its frames and script. Long or large runs are thinned to about 2 MB.
std::string player_markup(const StoredResult& run, const StoredFrames& frames);

}  // namespace stillfilm::report
