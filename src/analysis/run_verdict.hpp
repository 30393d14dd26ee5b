// What a run's series says: the growth rate σ of rms ∝ exp(σ t) at its end, and the verdict.
#pragma once

#include <optional>
#include <span>
#include <string>

#include "physics/scales.hpp"
#include "simulation/simulation.hpp"

namespace stillfilm {

struct GrowthFit {
  double growth;
  double from;  ///< The times between which it was fitted.
  double to;
};

enum class Verdict { stabilised, decaying, not_stabilised, broke_down };

struct RunVerdict {
  Verdict verdict;
  std::string message;
  /// Empty if the series is too short, or the film was flat all along. If the rms has reached a floor, the
  /// fit is to the decay before it.
  std::optional<GrowthFit> fit;
};

struct VerdictContext {
  Scales scales = {};
  double sensor_noise = 0;  ///< Of the readings that the law acts on.
  std::optional<double> predicted_growth;
  bool has_target = false;  ///< Whether the rms is that of h − target.
  /// A thickness near 1 is known to 1e-16, so below this the rms begins to show round-off.
  double resolution = 1e-13;
  bool dented = false;  ///< Whether the rms is that of h less the dents.
};

/// Judges the samples from t = 0 on, or all if the run ends before control has begun. Needs one at least.
RunVerdict judge_run(std::span<const Sample> series, const VerdictContext& context);

}  // namespace stillfilm
