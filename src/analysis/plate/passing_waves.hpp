// The waves that pass a probe, as an experiment would measure them.
#pragma once

#include "simulation/probe_log.hpp"

namespace stillfilm {

/// NaN where the log is too short to tell, and the frequency and speed also where nothing moves.
struct PassingWaves {
  double rms = NAN;        ///< Of h about its mean.
  double frequency = NAN;  ///< Angular: the middle of the spectrum's strongest band.
  double speed =
      NAN;  ///< The slope of q against h, since a wave that keeps its shape has q = speed h + constant.
  double crest = NAN, trough = NAN;  ///< The largest and the least h.
  /// The variance of h for each unit of frequency, at multiples of `spacing`.
  std::vector<double> density = {};
  double spacing = NAN;
};

struct ProbeSignals {
  std::vector<double> times, height, flux, highest, lowest;
};

PassingWaves passing_waves(const ProbeSignals& signals);
PassingWaves passing_waves(const ProbeLog& log, int probe);

}  // namespace stillfilm
