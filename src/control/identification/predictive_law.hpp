// The best law for a plant from logs: the commands that make
//
//     Σ_n (Σ importance y[n]² + effort Σ a[n]²)
//
// least, over a horizon that outlasts the plant's answer. Only the first command is given, and all is done
// again at the next update. That is a linear law, and it tends to the LQR as the horizon grows.
#pragma once

#include "control/controller/filters.hpp"
#include "control/identification/regression.hpp"

namespace stillfilm {

class PredictiveLaw {
 public:
  /// `model` must outlive it. Only the jets that are `trusted` get commands.
  PredictiveLaw(const LagModel& model, Vector importance, std::vector<bool> trusted);

  /// The cost of the readings after a unit command, for the mean jet.
  double typical_effect() const;
  /// From a column of channels and lags to the commands. The newest commands, which are to be found, weigh
  /// nothing.
  Matrix gain(double effort) const;

 private:
  const LagModel& model_;
  Vector importance_;
  std::vector<bool> trusted_;
  long horizon_;
  Matrix pulses_, curvature_;
};

/// The law with this gain, and with the model as its forecast.
FilterForm filters_for(const LagModel& model, const Matrix& gain);

/// Whether the model's waves die away under the law.
bool stabilises(const FilterForm& law, const LagModel& model);

}  // namespace stillfilm
