// Where the rows of jets and sensors should go on an open plate. Each row is evenly spaced across the slope,
// and BOBYQA moves the rows along it to make the waves at the outlet least.
#pragma once

#include "control/laws/law.hpp"
#include "stillfilm/layout.hpp"

namespace stillfilm {

struct PlacedRows {
  std::vector<Point> jets, sensors;
  /// Of h − 1 at the outlet, or over `control.protect` if that is given, with an allowance for nonlinear
  /// waves.
  double rms = HUGE_VAL;

  struct Improvement {
    long evaluation;
    double seconds, rms;
  };
  std::vector<Improvement> history;
  long evaluations = 0;
  bool ran_out_of_time = false;
};

/// It places as many sensors as the rig has, or else as many as jets.
PlacedRows place_rows(const LawRequest& request, bool zone_is_given, const PlacementSettings& settings,
                      const Monitor& monitor);

}  // namespace stillfilm
