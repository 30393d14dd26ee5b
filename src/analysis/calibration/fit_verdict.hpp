// Whether a fit is to be believed, and if not, why.
#pragma once

#include <string>

#include "analysis/calibration/rig_fit.hpp"

namespace stillfilm {

enum class FitQuality { good, rough, none };

struct FitVerdict {
  FitQuality quality = FitQuality::good;
  std::string explanation;
  /// Groups of keys whose values the log cannot tell apart, and keys that it does not fix at all.
  std::vector<std::vector<std::string>> confounded = {};
  std::vector<std::string> undetermined = {};
};

/// `keys` names each unknown. It warns of all that it finds wrong.
FitVerdict judge_fit(const RigFit& fit, const Rig& rig, const LogSpectra& log,
                     const std::vector<Unknown>& unknowns, const std::vector<std::string>& keys,
                     const Monitor& monitor);

}  // namespace stillfilm
