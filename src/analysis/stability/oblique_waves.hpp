// Oblique waves that grow on a film of some width, but for which its grid has no points across the slope.
#pragma once

#include <functional>
#include <string>

#include "physics/plate/spatial_waves.hpp"

namespace stillfilm {

/// Whether the domain holds a wave that grows, and has the spanwise wavenumber l.
using GrowsAcross = std::function<bool(const SpatialWaves& waves, double l)>;

/// Empty if the plant's grid holds every mode across `width` that grows. A two-dimensional grid knows no
/// width, which is why it is given apart.
std::string omitted_oblique_waves(const Plant& plant, const Domain& domain, const GrowsAcross& grows_across);

}  // namespace stillfilm
