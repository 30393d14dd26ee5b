// The smallest observer that does the work of a controller, also with any one sensor dead.
#pragma once

#include <map>
#include <optional>
#include <vector>

#include "analysis/reduction/reduced_loop.hpp"

namespace stillfilm {

/// On a sound rig.
struct OrderTrial : LoopLoss {
  /// The rms error of the heights that a guard watches, over their rms.
  double guard_error = 0;
  /// While readings drop out at random, if that was tried.
  std::optional<LoopLoss> dropouts = {};
  /// With one sensor dead, for those that were tried.
  std::map<int, LoopLoss> dead = {};

  bool good() const { return small() && guard_error <= 0.2; }
  bool bears_dropouts() const { return dropouts && dropouts->safely_small(); }
  double dropout_cost_ratio() const { return dropouts ? dropouts->cost_ratio : NAN; }
  /// The worst of each among `dead`.
  LoopLoss worst_dead() const;
};

struct Reduction {
  StateSpace observer;
  /// With every measure, and with each sensor that the whole controller can do without.
  OrderTrial trial;
  double whole_measure = 0;
  // Sensors, counted from 0.
  std::vector<int> vital;            ///< Without which the whole controller is unstable.
  std::vector<int> fatal;            ///< Without which only the observer is.
  std::vector<int> costly;           ///< Without which it is stable, but loses too much.
  std::map<long, OrderTrial> tried;  ///< By order.
};

/// The least order that is stable and good(), bears drop-outs, and has no fatal or costly sensor. Failing the
/// last two, one that is stable and good(). Or else the order that is asked for. Throws InputError if that
/// one is not stable, and NumericalError if none is found.
Reduction reduce_controller(const SharedController& model, ReducedLoop& loop, std::optional<int> order,
                            const Monitor& monitor);

}  // namespace stillfilm
