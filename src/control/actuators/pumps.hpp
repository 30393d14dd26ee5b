// What the jets really blow, which a controller is not told:
//
//     lag d(flow_i)/dt = share_i command_i − flow_i
#pragma once

#include <algorithm>
#include <array>
#include <span>
#include <vector>

#include "solvers/stepping/named_arrays.hpp"

namespace stillfilm {

struct PumpSettings {
  double lag = 0;
  // Faults, of which a design knows nothing.
  double strength = 1;
  std::vector<int> dead;  ///< Counted from 0.

  double share(int jet) const { return std::ranges::count(dead, jet) > 0 ? 0 : strength; }
};

/// Of each pump, since control began.
struct PumpFlows {
  std::vector<double> peak, rms;
};

/// Nothing allocates after construction, but for the results and for storing.
class Pumps {
 public:
  Pumps(const PumpSettings& settings, std::size_t count);

  double lag() const { return lag_; }
  const std::vector<double>& flows() const { return flows_; }
  /// The flows that the last commands lead to.
  const std::vector<double>& targets() const { return targets_[0]; }

  /// With no lag the flows follow at once.
  void command(std::span<const double> commands);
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

  double lag_;
  std::vector<double> shares_, flows_;
  std::array<std::vector<double>, depth> targets_;  // Newest first.
  std::array<double, depth - 1> steps_ = {};        // Between them; 0 where a level is not known.
  std::vector<double> peaks_, squares_;
  double duration_ = 0;
};

}  // namespace stillfilm
