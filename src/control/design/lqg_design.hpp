// From an LQR gain to a sampled controller that reads only heights.
//
// The filter expects white disturbances on every state of the design model, strongest in the waves that are
// as long as the unstable ones or longer. The gain K is designed in continuous time, but the amplitudes are
// held, so they are set to the mean of K x over the coming interval, allowing for their own effect on x.
#pragma once

#include <memory>

#include "control/controller_model.hpp"
#include "control/design/lqr_design.hpp"

namespace stillfilm {

struct LqgDesign {
  std::shared_ptr<const ControllerModel> controller;
  double filter_residual = 0;
  /// With n, m ≥ 0: unstable or neutral in the design model, and hidden from the sensors.
  std::vector<Mode> unseen_modes;
  double seconds = 0;
};

/// `design` must be on the grid of `c`. Warns of unseen modes, and designs the filter on the rest. Throws
/// NumericalError rather than return a filter that fails its checks.
LqgDesign design_lqg(const Case& c, const Design& design, const Monitor& monitor = {});

}  // namespace stillfilm
