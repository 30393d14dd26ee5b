// A case's law: reading its saved parts, storing it, and telling of it in a summary.
#pragma once

#include "analysis/closed_loop/prediction.hpp"
#include "workflows/results.hpp"

namespace stillfilm {

/// With the gain of `control.gain_file`, if there is one, on the case's grid. Throws InputError if that is
/// for another domain or other actuators.
LawRequest load_request(const Case& c);

/// Adds the controller in `file`. Throws InputError unless it fits.
void load_controller(LawRequest& request, const std::filesystem::path& file);

/// Writes gain.nc and controller.nc, as far as the law has them and they are not there already.
void store_law(const DesignedLaw& law, Results& results, const std::function<bool(const char*)>& is_there);

/// The sections `design` and `estimator`, as far as the law has them.
Json law_summary(const DesignedLaw& law);

}  // namespace stillfilm
