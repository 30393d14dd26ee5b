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
  const std::vector<double>& flows() const { return flows_[0]; }
  /// The flows that the last commands lead to.
  const std::vector<double>& targets() const { return targets_; }

  /// With no lag the flows follow at once.
  void command(std::span<const double> commands);
  /// Moves on while the commands are held.
  void relax(double dt);

  // Under commands that change all the time, a step is a backward difference, of up to third order.
  void extrapolate(double dt, std::span<double> flows) const;
  /// The flows after a step at whose end these commands hold.
  void follow(double dt, std::span<const double> commands, std::span<double> flows) const;
  void accept(double dt, std::span<const double> flows);
  /// The commands have jumped, so the flows have a kink, and no difference may reach across it.
  void forget_steps() { steps_ = {}; }

  PumpFlows measured() const;

  void save(NamedArrays& arrays) const;
  /// Call command() afterwards.
  void restore(const NamedArrays& arrays);

 private:
  static constexpr int depth = 3;

  /// The weight of each level in the value at the end of the step of the polynomial through them, and the
  /// level's age then.
  std::array<std::array<double, 2>, depth> weights(double dt) const;

  double lag_;
  std::vector<double> shares_, targets_;
  std::array<std::vector<double>, depth> flows_;  // Newest first.
  std::array<double, depth - 1> steps_ = {};      // Between them; 0 where a level is not known.
  std::vector<double> peaks_, squares_;
  double duration_ = 0;
};

}  // namespace stillfilm
