// The surface that a law steers to: storing it, and telling of it in a summary.
#pragma once

#include <optional>

#include "analysis/shape.hpp"
#include "control/laws/law.hpp"
#include "storage/dataset.hpp"
#include "workflows/results.hpp"

namespace stillfilm {

/// Adds the section `target`, stores target.nc, and returns what that holds. Empty unless the law steers.
std::optional<Dataset> add_shape(Json& summary, const Case& c, const Rig& rig, const DesignedLaw& law,
                                 Results& results);

/// Adds `area_gain`, `pumping` and `pumping_share` to a section, and the pumping in SI units.
void add_shape_figures(Json& summary, const char* section, const ShapeFigures& figures, const Case& c);

}  // namespace stillfilm
