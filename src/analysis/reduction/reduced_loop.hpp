// What a small observer does in place of a controller, on the linearised film.
#pragma once

#include <memory>
#include <optional>

#include "control/laws/law.hpp"
#include "control/reduction/observer.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {

/// Counted from 0, and empty for a sound rig.
using DeadSensor = std::optional<int>;

/// Each ratio is to the whole controller on the same rig. They are infinite if the loop is seen to grow.
struct LoopLoss {
  double cost_ratio = 1;
  double outlet_rms_ratio = NAN;  ///< Only on an open plate.
  /// The growth of the loop. On an open plate it is the outlet ratio, and infinite if the loop grows. It is
  /// empty as long as it would take more work.
  std::optional<double> measure = {};
  /// Only in a box: the farthest from 1 that the cost ratio of any one set of waves is.
  double scatter = NAN;

  bool small() const { return cost_ratio <= 1.05 && !(outlet_rms_ratio > 1.25); }
  /// The loop with missing readings is far from optimal, so its cost moves either way with any error, and
  /// with where the crests are. A mean over a few waves can then be small by luck.
  bool safely_small() const { return small() && !(scatter > 0.02); }
};

class ReducedLoop {
 public:
  virtual ~ReducedLoop() = default;

  /// A film that is stirred at random.
  virtual Surroundings surroundings() const = 0;
  struct Sampling {
    long stride;   ///< The updates between two states that are unlike.
    double stray;  ///< Of typical_signals().
  };
  virtual Sampling sampling() const = 0;
  /// The whole controller must be stable on this rig.
  virtual LoopLoss loss(const StateSpace& observer, DeadSensor dead, const Monitor& monitor) = 0;
  /// While readings drop out at random. `signals` are those in its surroundings().
  virtual LoopLoss dropout_loss(const StateSpace& observer, const TypicalSignals& signals,
                                const Monitor& monitor) = 0;
  virtual double measure(const StateSpace& observer, DeadSensor dead, const Monitor& monitor) = 0;
  virtual bool stable(double measure) const = 0;
  /// The measure of the whole controller.
  virtual double whole_measure(DeadSensor dead, const Monitor& monitor) = 0;
};

[[noreturn]] inline void refuse_unstable() {
  throw InputError(
      "the stored controller does not stabilise the film of its own case, so no smaller one can; `stillfilm "
      "check` says why");
}

}  // namespace stillfilm
