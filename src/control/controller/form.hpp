// What the forms of a controller have in common. Each is a plain value with these functions:
//
//     Links links(model)            its estimator and its law, at work
//     Recall recall(model)          how long it remembers
//     double typical_gain()         the amplitude that a unit of height calls for
//     void rescale(units, model)    for other units
#pragma once

#include <memory>

#include "control/chain.hpp"
#include "linalg/dense.hpp"

namespace stillfilm {

struct ControllerModel;
using SharedController = std::shared_ptr<const ControllerModel>;

/// The new numbers of these things, over the old.
struct FormUnits {
  double time = 1;
  Vector gains;       ///< For each jet, an amplitude over a reading.
  double height = 1;  ///< A height over a reading.
};

struct Recall {
  long updates = 0;   ///< For which its answer to a pulse may be silent, and yet come back. 0 with no memory.
  bool ends = false;  ///< Whether the answer is over by then. If not, it fades.
};

}  // namespace stillfilm
