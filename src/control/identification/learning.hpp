// A law from logs alone, a stage at a time.
#pragma once

#include <optional>

#include "control/controller/controller_model.hpp"
#include "control/design/plate/stages.hpp"
#include "control/identification/recording.hpp"
#include "control/identification/regression.hpp"

namespace stillfilm {

/// Jets with the sensors that they serve. Two stages may share sensors, but no jets.
struct LearningStage {
  Members jets, sensors;
  Vector importance;  ///< Of the square of each of its sensors' readings. If all are 0 it cannot learn.
  long most_lags, least_lags = 1;
  /// Empty unless its points repeat across the slope.
  std::optional<SpanClasses> classes = {};
  /// Its sensors that stand ahead of its jets, counted among its own.
  std::vector<int> ahead = {};
  /// An earlier stage whose jets, and sensors ahead of them, stand just as these do.
  std::optional<int> twin = {};
};

struct LearningPlan {
  std::vector<LearningStage> stages;
  /// Of the square of a command. If it is not given, it is the least that keeps the commands within `limit`.
  std::optional<double> effort;
  std::optional<double> limit = {};
  /// If this is not 0, each log has zeros of its own, and the law ignores slow offsets.
  long zeroing_lags = 0;
};

struct LearntStage {
  long lags = 0;
  HeldOut next, ahead;
  double dither = 0;      ///< The rms that the logs have, for the best of its jets.
  double needed = NAN;    ///< If that was too little: how much would do. NaN if the logs give no hint.
  std::vector<int> idle;  ///< Its jets whose effect the logs do not show, so that they get no commands.
  bool stable = true;     ///< On its own model.
  bool borrowed = false;  ///< It has its twin's law, for its own logs say less.
};

struct LearntLaw {
  FilterForm form;
  std::vector<LearntStage> stages;
};

/// Throws InputError if the logs are too short.
LearntLaw learn_law(const std::vector<Recording>& logs, const LearningPlan& plan, const Monitor& monitor);

/// Warns of all in a stage that may mislead. `jets` names its jets in words.
void doubt_stage(const LearntStage& stage, const std::string& jets, const Monitor& monitor);

}  // namespace stillfilm
