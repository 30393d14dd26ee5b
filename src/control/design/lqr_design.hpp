// The LQR gain of a film: the one that minimises the cost of an Objective.
#pragma once

#include <vector>

#include "control/design/gain.hpp"
#include "control/objective.hpp"
#include "physics/forcing/jets.hpp"
#include "physics/model.hpp"
#include "physics/scales.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

class PeriodicSystem;

/// What a gain was designed for, which need not be the case that uses it.
struct DesignConditions {
  Plant plant;
  JetSize jet_size;
  double weight = 0;
  double lag = 0;
  Scales scales = {};

  /// The model's, and last its inputs if the pumps lag.
  int states() const {
    return plant.layout().states() + (lag > 0 ? static_cast<int>(plant.inputs.size()) : 0);
  }
};

struct Design {
  DesignConditions conditions;
  /// Its components are the conditions' states.
  Gain gain;
  double riccati_residual = 0;
  /// With n, m ≥ 0: unstable or neutral, and out of the layout's reach. The gain is optimal for the rest.
  std::vector<Mode> uncontrollable_modes;
  double seconds = 0;
  std::string_view method;  ///< Empty for the Riccati solvers.
};

/// The part of a design that does not depend on the layout.
std::shared_ptr<const PeriodicSystem> design_system(const Plant& plant, const JetSize& jet_size,
                                                    const Objective& objective, double lag);

/// Warns of uncontrollable modes. Throws NumericalError rather than return a gain that fails its checks.
/// `drives` says which of the plant's inputs each jet drives, unless that is the first for all.
Design design_gain(const PeriodicSystem& system, const DesignConditions& conditions, std::vector<Point> jets,
                   const Monitor& monitor = {}, const std::vector<int>& drives = {});

/// In bytes, at least.
double design_memory(const Plant& plant, const std::vector<Point>& jets);

}  // namespace stillfilm
