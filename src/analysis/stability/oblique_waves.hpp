// Oblique waves that grow on a film of some width, but for which its grid has no points across the slope.
#pragma once

#include <string>

#include "physics/model.hpp"

namespace stillfilm {

/// Empty if the plant's grid holds every mode across `width` that grows. A two-dimensional grid knows no
/// width, which is why it is given apart.
std::string omitted_oblique_waves(const Plant& plant, double width);

}  // namespace stillfilm
