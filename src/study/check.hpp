// The verdict on a law before simulating it: the law closed around the linearised `simulation.model`.
#pragma once

#include "study/commands.hpp"

namespace stillfilm {

struct PreparedLaw;
class Results;

/// The `closed_loop` section of a summary: growth, frequency, mode, verdict and explanation. It also stores
/// eigenvalues.csv in `results`. It does not use `law.feedback`.
Json closed_loop_summary(const Case& c, const PreparedLaw& law, Results& results, const Monitor& monitor);

/// The `design` section, if the law has one, and the `closed_loop` section.
Json check_summary(const Case& c, Results& results, const Monitor& monitor);

}  // namespace stillfilm
