// What a log says once its film is fitted: how strong the inlet's noise is, and where each sensor's zero
// lies. All is in the log's units.
#pragma once

#include "analysis/calibration/rig_fit.hpp"

namespace stillfilm {

struct InletLevel {
  double noise = NAN, error = NAN;
  double tilt = 1;       ///< The noise that the upper half of the band calls for, over the lower half's.
  Vector expected = {};  ///< The square of each bin at the first sensors, for that noise.
};

/// NaN if no sensor sees the inlet's waves before a jet has changed them.
InletLevel inlet_level(const RigFit& fit, const Rig& rig, const LogSpectra& log);

/// The mean reading less the film's own mean height there, at the middle of the log.
std::vector<double> sensor_offsets(const RigFit& fit, const Rig& rig, const LogSpectra& log);

/// For a row of sensors and a band of frequencies. What it cannot have is NaN.
struct SpectrumRow {
  int sensor;  ///< The row's first, counted from 0.
  double frequency;
  double measured, fitted;  ///< The variance for each unit of frequency.
  /// How far the waves have turned since the row before.
  double measured_phase = NAN, fitted_phase = NAN, given_phase = NAN;
};

std::vector<SpectrumRow> compared_spectra(const RigFit& fit, const Rig& rig, const LogSpectra& log,
                                          const InletLevel& inlet);

}  // namespace stillfilm
