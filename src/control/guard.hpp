// The link between a law and its jets that keeps the film whole. Blowing enters h_t directly, so a floor on h
// is a bound on each jet, with h_i the height under it:
//
//     −reach_i (h_i − floor) ≤ a_i ≤ reach_i (1 − floor).
//
// The commands are first scaled down together, which keeps the pattern that the law asked for. Any that
// still break their bound are clipped, and the others shifted so that the sum stays.
//
// Air thins the film as it pushes, so for it −a_i takes the place of a_i. It takes no part in that sum.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "control/rig.hpp"
#include "linalg/dense.hpp"

namespace stillfilm {

struct Guard {
  double floor = 0;

  /// For each jet, the amplitude that it is allowed for each unit of height to spare. Negative for air.
  std::vector<double> reach;

  /// A jet over a film that has less than this share of 1 − floor to spare holds back only itself.
  static constexpr double least_share = 0.25;

  /// For amplitudes whose numbers are so many times as large.
  void rescale(const Vector& gains) {
    for (long i = 0; double& allowed : reach) allowed *= gains[i++];
  }

  /// Bounds the commands, given h − 1 at the jets, which it overwrites. It does not allocate.
  void apply(std::span<double> waves, std::span<double> commands) const;
};

/// Empty unless the rig has a floor.
std::optional<Guard> guard_for(const Rig& rig, const Timing& timing);

}  // namespace stillfilm
