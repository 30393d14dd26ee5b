// The LQR gain of a film: the one that minimises the cost of an Objective.
#pragma once

#include <vector>

#include "control/design/gain.hpp"
#include "control/objective.hpp"
#include "physics/actuators/jets.hpp"
#include "physics/model.hpp"
#include "physics/scales.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

class PeriodicSystem;

/// What a gain was designed for, which need not be the case that uses it.
struct DesignConditions {
  Plant plant;
  ActuatorSet actuators;
  double weight = 0;
  Scales scales = {};

  /// The groups whose inputs lag, and so are states.
  std::vector<int> lagging() const;
  /// The model's, and then those.
  int states() const { return plant.layout().states() + static_cast<int>(lagging().size()); }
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

/// The part of a design that does not depend on the layout. Its inputs are the groups, at a price of 1 each.
/// Its state is the film's at the time at which the slowest group feels a command.
std::shared_ptr<const PeriodicSystem> design_system(const Plant& plant, const ActuatorSet& actuators,
                                                    const Objective& objective);

/// Warns of uncontrollable modes. Throws NumericalError rather than return a gain that fails its checks.

Design design_gain(const PeriodicSystem& system, const DesignConditions& conditions, std::vector<Point> jets,
                   const Monitor& monitor = {});

/// In bytes, at least.
double design_memory(const Plant& plant, const std::vector<Point>& jets);

}  // namespace stillfilm
