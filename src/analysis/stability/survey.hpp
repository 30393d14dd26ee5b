// Which waves of a domain grow under one model.
#pragma once

#include "analysis/stability/beyond_domain.hpp"

namespace stillfilm {

struct ModelSurvey {
  Model model;
  Dispersion dispersion;
  WavenumberBox box;
  /// A rectangle of modes that holds all the unstable ones, with the mean first.
  std::vector<ModeGrowth> modes;
  std::vector<ModeGrowth> listed;  ///< Those asked for, or else the unstable ones.
  std::vector<Mode> unstable;      ///< With n, m ≥ 0.
  int unstable_count = 1;          ///< In all four quadrants, with the neutral mean.
  int actuator_rows = 0;
  ModeGrowth fastest;
  BeyondDomain beyond;
  std::string explanation;
};

/// The grid's points play no part.
ModelSurvey survey_model(const Plant& plant, const std::vector<Mode>& asked, const Monitor& monitor);

}  // namespace stillfilm
