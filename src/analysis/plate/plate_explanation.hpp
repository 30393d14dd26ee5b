#pragma once

#include "analysis/plate/plate_prediction.hpp"

namespace stillfilm {

/// The largest |m| that grows along the plate, up to the grid's.
int widest_growing_mode(const Plant& plant);

/// What the law achieves, and what in its layout holds it back. It warns where a run may differ.
std::string explain_plate(const Rig& rig, const DesignedLaw& law, const PlatePrediction& prediction,
                          const Monitor& monitor);

}  // namespace stillfilm
