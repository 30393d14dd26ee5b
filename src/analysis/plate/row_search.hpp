// Where the rows of jets and sensors should go on an open plate. Each row is evenly spaced across the slope,
// and BOBYQA moves the rows along it to make the waves at the outlet least.
#pragma once

#include "control/laws/law.hpp"
#include "stillfilm/layout.hpp"

namespace stillfilm {

struct PlacedRows {
  std::vector<Point> jets, sensors;
  int rows = 0;  ///< Of jets.
  /// Expected of h − 1 at the outlet, or over `control.protect` if that is given.
  double rms = HUGE_VAL;

  struct Improvement {
    long evaluation;
    double seconds;
    int count;
    double rms;
  };
  std::vector<Improvement> history;
  long evaluations = 0;
  bool ran_out_of_time = false;
};

/// For a `count` it places as many sensors as the rig has, or else as many as jets. For an `outlet_rms` each
/// row of jets gets a row of sensors, and the result is the nearest found if none leaves so little.
PlacedRows place_rows(const LawRequest& request, bool zone_is_given, const PlacementSettings& settings,
                      const Monitor& monitor);

}  // namespace stillfilm
