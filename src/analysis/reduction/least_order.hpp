// The smallest observer that does the work of a controller.
#pragma once

#include <map>
#include <optional>

#include "analysis/reduction/reduced_loop.hpp"

namespace stillfilm {

struct OrderTrial : LoopLoss {
  /// The rms error of the heights that a guard watches, over their rms.
  double guard_error = 0;

  bool good() const { return cost_ratio <= 1.05 && outlet_rms_ratio <= 1.25 && guard_error <= 0.2; }
};

struct Reduction {
  StateSpace observer;
  OrderTrial trial;
  /// Of ReducedLoop, with the observer and with the whole controller.
  double measure = 0, whole_measure = 0;
  std::map<long, OrderTrial> tried;  ///< By order.
};

/// The least order that is stable and good(), or else the one that is asked for. Throws InputError if that
/// one is not stable, and NumericalError if none is found.
Reduction reduce_controller(const Rig& rig, const DesignedLaw& law, std::optional<int> order,
                            const Monitor& monitor);

}  // namespace stillfilm
