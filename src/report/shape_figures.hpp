// What a page says of a target.
#pragma once

#include "report/page.hpp"
#include "report/stored.hpp"

namespace stillfilm::report {

/// Adds the target, the surface that is held and their difference, with the gain in area and the pumping.
/// That surface is the last of `frames`, or the predicted one if there are none. Does nothing without a
/// target.
void add_shape_section(Page& page, const StoredResult& result, const StoredFrames* frames = nullptr);

}  // namespace stillfilm::report
