// A law that was designed for one liquid, in the film units of another. It does the same in SI units: so many
// m³/s, at the same places and times, for so many metres of wave.
#pragma once

#include "control/controller/controller_model.hpp"
#include "control/design/lqr_design.hpp"
#include "control/laws/law.hpp"

namespace stillfilm {

// Both sets of scales must be known.
Design rescaled(const Design& design, const Scales& scales);
ControllerModel rescaled(ControllerModel model, const Scales& scales);

/// The same rig and law, unchanged in SI units, under another real `film`. On an open plate it throws
/// InputError if that film amplifies too much.
LawRequest rescaled(LawRequest request, const Film& film);

}  // namespace stillfilm
