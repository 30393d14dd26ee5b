// What the forms of a controller have in common. Each is a plain value with these functions:
//
//     Links links(model)            its estimator and its law, at work
//     Recall recall(model)          how long it remembers
//     double typical_gain()         the amplitude that a unit of height calls for
//     void rescale(time, gain)      for other units: the new numbers of a time and of a gain, over the old
#pragma once

#include <memory>

#include "control/chain.hpp"
#include "linalg/dense.hpp"

namespace stillfilm {

struct ControllerModel;
using SharedController = std::shared_ptr<const ControllerModel>;

struct Recall {
  long updates = 0;   ///< For which its answer to a pulse may be silent, and yet come back. 0 with no memory.
  bool ends = false;  ///< Whether the answer is over by then. If not, it fades.
};

}  // namespace stillfilm
