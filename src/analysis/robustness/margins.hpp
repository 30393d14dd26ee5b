// How wrong a rig may be before its law fails. Each margin changes one thing, and ends just short of the
// first value that fails.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <set>
#include <string>
#include <vector>

#include "analysis/robustness/loop_trial.hpp"

namespace stillfilm {

inline constexpr int position_trials = 60;

struct WorstLoss {
  int point = 0;
  double measure = 0;  ///< Of LoopTrial.
};

/// An end that was not found is empty.
struct Margins {
  using Range = std::array<std::optional<double>, 2>;

  /// Factors. The last two are found only for a real liquid.
  Range gain, reynolds, flow_rate, viscosity;
  std::optional<double> delay, lag;
  /// The rms distance by which jets may be misplaced in 95% of the trials.
  std::optional<double> position;
  std::optional<WorstLoss> dead_jet, dead_sensor;
  /// The keys in a summary of those still to be found, once for each end.
  std::multiset<std::string> unfinished = {};
};

/// The unchanged rig must pass. Warns of each search that a solver cut short, or that outgrew the grid.
/// After Interrupted, `found` holds what was finished.
void find_margins(const LoopTrial& trial, std::uint64_t seed, Margins& found, const Monitor& monitor);

}  // namespace stillfilm
