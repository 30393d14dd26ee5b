// A case's law: storing it, and telling of it in a summary.
#pragma once

#include "analysis/closed_loop/prediction.hpp"
#include "workflows/results.hpp"

namespace stillfilm {

/// Writes gain.nc and controller.nc, as far as the law has them and they are not there already.
void store_law(const DesignedLaw& law, Results& results, const std::function<bool(const char*)>& is_there);

/// The sections `design` and `estimator`, as far as the law has them.
Json law_summary(const DesignedLaw& law);

}  // namespace stillfilm
