// Which frequencies grow along an open plate under one model.
#pragma once

#include "physics/plate/spatial_waves.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

struct PlateSurvey {
  struct Entry {
    int m;
    SpatialWave wave;
  };

  Model model;
  /// For each mode that grows and the next, from 0 to beyond the band.
  std::vector<Entry> curves;
  /// At the frequencies asked for, or else the peak of each m that grows, and the band of m = 0.
  std::vector<Entry> listed;
  std::optional<GrowingBand> band;  ///< Over all m.
  int actuator_rows = 1;
  int widest_m = 0;
  bool absolute = false;
  double amplification = 1;
  std::string explanation;
};

/// The plant's grid is the plate's own. The frequencies are given for each m up to `last_m` at least.
PlateSurvey survey_plate(const Plant& plant, const std::vector<double>& frequencies, int last_m,
                         const Monitor& monitor);

}  // namespace stillfilm
