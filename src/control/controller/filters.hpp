// A controller made of filters of finite length:
//
//     a = cancel ∗ (readings − 1 − echo ∗ a)
#pragma once

#include "control/controller/form.hpp"

namespace stillfilm {

/// Each filter has a row for each output, and a column for each input and lag, lag by lag.
struct FilterForm {
  Matrix cancel, echo;
  /// From the readings less their echo: to what these will be at the next update, and to h − 1 at the jets,
  /// for a guard. `dimple` adds the jets' own share of that.
  Matrix forecast, surface, dimple;

  Links links(const SharedController& model) const;
  Recall recall(const ControllerModel& model) const;
  double typical_gain() const { return cancel.cwiseAbs().sum() / static_cast<double>(cancel.rows()); }
  void rescale(double time, double gain);
};

}  // namespace stillfilm
