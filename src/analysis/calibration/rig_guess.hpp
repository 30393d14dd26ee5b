// One guess at the rig that made a log, and the waves that its film would carry.
#pragma once

#include "analysis/calibration/log_spectra.hpp"
#include "control/rescaling.hpp"

namespace stillfilm {

/// All but the film is in the units of the log, which stay the same whatever the film is.
struct RigGuess {
  Film film;
  UnitChange units;  ///< From those of the log to the film's own.
  std::vector<Point> sensors, jets;
  ActuatorSet actuators = {};
  double delay = 0;  ///< Of the readings.
};

/// The surface's own wave in one mode across the slope, at each bin of a log, and in its units.
struct GuessedWaves {
  ComplexVector k;       ///< Where the wave cannot be followed, it dies at once.
  ComplexMatrix launch;  ///< Its height, for a unit of each input at one x.
  /// The change of k with the logarithm of the film's flow. Empty unless the jets change that flow.
  ComplexVector k_by_flow = {};
};

/// The logarithm of the factor by which the jets' mean flows have changed the film's, by this x.
double flow_change_at(double x, const RigGuess& guess, const Rig& rig, const LogSpectra& log);

/// `plant` gives the model, and the width in the log's units.
GuessedWaves guessed_waves(const Plant& plant, const RigGuess& guess, int m, const LogSpectra& log);

}  // namespace stillfilm
