// From an LQR gain to a sampled controller that reads only heights.
//
// The filter expects white disturbances on every state of the design model, strongest in the waves that are
// as long as the unstable ones or longer. The gain K is designed in continuous time, but the amplitudes are
// held, so they are set to the mean of K x over the coming interval, allowing for their own effect on x.
#pragma once

#include <memory>

#include "control/controller/controller_model.hpp"
#include "control/design/lqr_design.hpp"
#include "control/rig.hpp"

namespace stillfilm {

/// What the filter expects its model to miss. Each that is empty gets a default that suits the model.
struct FilterSettings {
  /// White disturbances, as the rms that they add in unit time.
  std::optional<double> height, velocity;
  /// Beyond the unstable waves, their variance falls as this power of the wavenumber.
  std::optional<double> roll_off;
  /// Added in quadrature to the sensors' noise, so that exact readings still give a filter.
  std::optional<double> least_noise;
};

struct FilterReport {
  double residual = 0;
  /// With n, m ≥ 0: unstable or neutral in the design model, and hidden from the sensors.
  std::vector<Mode> unseen_modes;
  double seconds = 0;
};

struct LqgDesign {
  std::shared_ptr<const ControllerModel> controller;
  FilterReport filter;
};

/// `design` must be on the rig's grid. Warns of unseen modes, and designs the filter on the rest. Throws
/// NumericalError rather than return a filter that fails its checks.
LqgDesign design_lqg(const Rig& rig, const Design& design, const FilterSettings& settings = {},
                     const Monitor& monitor = {});

}  // namespace stillfilm
