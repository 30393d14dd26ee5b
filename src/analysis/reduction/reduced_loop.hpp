// What a small observer does in place of a controller, on the linearised film.
#pragma once

#include <memory>

#include "control/laws/law.hpp"
#include "control/reduction/state_space.hpp"

namespace stillfilm {

/// Each is relative to the whole controller. They are infinite if the loop is seen to grow.
struct LoopLoss {
  double cost_ratio = 1;
  double outlet_rms_ratio = 1;  ///< On an open plate.
};

class ReducedLoop {
 public:
  virtual ~ReducedLoop() = default;

  /// A film that is stirred at random.
  virtual Surroundings surroundings() const = 0;
  virtual LoopLoss loss(const StateSpace& observer, const Monitor& monitor) const = 0;
  /// The growth of the loop. On an open plate it is the outlet ratio, and infinite if the loop grows.
  virtual double measure(const StateSpace& observer, const Monitor& monitor) const = 0;
  virtual bool stable(double measure) const = 0;
  /// The same of the whole controller.
  virtual double whole_measure() const = 0;
};

/// `rig` and `law` must outlive it. Throws InputError if the whole controller's loop is not stable.
std::unique_ptr<ReducedLoop> reduced_loop(const Rig& rig, const DesignedLaw& law, const Monitor& monitor);

}  // namespace stillfilm
