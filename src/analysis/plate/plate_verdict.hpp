// What the series of a run on an open plate says. Waves keep coming, so it is judged by what leaves.
#pragma once

#include "analysis/plate/plate_prediction.hpp"
#include "analysis/run_verdict.hpp"

namespace stillfilm {

/// The time from which a run's waves are averaged: half way through the part of it after t = 0.
double settled_from(double start, double end);

/// Over z and the last half of the time after t = 0, or of the whole run if it ends before then.
double outlet_rms(std::span<const Sample> series);

/// Its standard error, as one sample of a random signal. NaN if that time is too short to tell.
double outlet_rms_error(std::span<const Sample> series);

struct PlateContext {
  double inlet_rms;
  double passage;  ///< The time that the slowest growing waves take to cross the plate.
  bool controlled;
  bool absolute;
  std::optional<PlatePrediction> prediction;
  Scales scales = {};
  std::optional<double> disturbed = {};  ///< The largest rms along the plate, under a draught or a schedule.
  bool noisy = false;
};

/// Warns if the run is too short for the outlet to have settled.
RunVerdict judge_plate(std::span<const Sample> series, const PlateContext& context, const Monitor& monitor);

}  // namespace stillfilm
