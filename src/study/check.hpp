// The verdict on a law before simulating it: the law closed around the linearised `simulation.model`.
#pragma once

#include <filesystem>

#include "study/commands.hpp"

namespace stillfilm {

/// The `closed_loop` section of a summary: growth, frequency, mode, verdict and explanation. It designs the
/// law of `c`. If `directory` is not empty it also stores eigenvalues.csv there.
Json closed_loop_summary(const Case& c, const std::filesystem::path& directory, const Monitor& monitor);

}  // namespace stillfilm
