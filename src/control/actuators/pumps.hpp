// What the actuators really do, which a controller is not told. Their amplitudes are called flows here,
// whatever they measure. See ActuatorSet.
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "control/actuators/dead_time.hpp"
#include "control/actuators/pump_course.hpp"
#include "physics/actuators/actuator_set.hpp"
#include "solvers/stepping/named_arrays.hpp"

namespace stillfilm {

/// Of each pump, since control began.
struct PumpFlows {
  std::vector<double> peak, rms;
};

/// Nothing allocates after construction, but for the results and for storing.
class Pumps {
 public:
  Pumps(const ActuatorSet& actuators, std::size_t count);

  /// That of them all, where a law steers them.
  double lag() const { return lag_; }
  const std::vector<double>& flows() const { return flows_; }
  /// Whether the flows stay as they are, until another command arrives.
  bool resting() const;

  /// Passes over the dead time. With no lag and no rate limit the flows follow at once.
  void command(std::span<const double> commands);
  /// Commands that are given now, and change at these rates from then on.
  void order(double time, std::span<const double> commands, std::span<const double> slopes);
  /// Takes up those that have got through their dead time.
  void deliver(double time);
  double next_delivery() const;
  /// The time until the next pump that its rate limit holds back has caught up.
  double catching_up() const;

  /// The coefficients of each flow's cubic through the next step.
  const std::array<std::vector<double>, 4>& plan(double dt);
  /// Moves on while the commands are held.
  void relax(double dt);

  // Commands that change all the time are taken to be the polynomial through their last four values, and the
  // flows follow that exactly.
  void extrapolate(double dt, std::span<double> flows) const;
  /// The flows after a step at whose end these commands hold.
  void follow(double dt, std::span<const double> commands, std::span<double> flows) const;
  void accept(double dt, std::span<const double> commands, std::span<const double> flows);
  /// The commands have jumped, so no polynomial may reach across.
  void forget_steps() { steps_ = {}; }

  PumpFlows measured() const;

  void save(NamedArrays& arrays) const;
  /// The commands are those in force.
  void restore(const NamedArrays& arrays, std::span<const double> commands);

 private:
  static constexpr int depth = 3;

  /// Of the new target and of the earlier ones, and of the old flow.
  struct Weights {
    std::array<double, depth + 1> of_target;
    double of_flow;
  };
  /// In the flow at the end of a step. Unless the new target is `known`, the polynomial does without it.
  Weights weights(double dt, bool known) const;
  /// `flows` holds the new targets, and takes the result.
  void advance(const Weights& weights, std::span<double> flows) const;

  double target_of(std::size_t jet, double command) const { return shares_[jet] * (biases_[jet] + command); }
  void aim(std::size_t jet, double command, double slope);
  PumpDrive drive_of(std::size_t jet) const;

  ActuatorSet actuators_;
  double lag_;
  std::vector<double> shares_, biases_, flows_;
  std::vector<double> slewed_,
      slopes_;                     // What the rate limit lets through of each target, and the target's slope.
  std::vector<DeadTime> waiting_;  // By group.
  std::array<std::vector<double>, 4> plan_;
  std::array<std::vector<double>, depth> targets_;  // Newest first.
  std::array<double, depth - 1> steps_ = {};        // Between them; 0 where a level is not known.
  std::vector<double> peaks_, squares_;
  double duration_ = 0;
};

}  // namespace stillfilm
