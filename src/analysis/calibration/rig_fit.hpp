// Fits a rig on an open plate to its log, with errors. docs/methods/logs.md has the method.
#pragma once

#include <functional>

#include "analysis/calibration/crossing.hpp"

namespace stillfilm {

/// One number of the fit, which is 0 for the rig as it was given.
struct Unknown {
  double prior;  ///< How far it may be from that, as a standard deviation. It only keeps the fit well posed.
  double range = 0;  ///< How far to search either way, if the fit may have several minima in it.
  double pace = 0;   ///< The turn of a wave for a unit of it, for each unit of k and of length or of k alone.
  bool along_way = false;  ///< Whether that turn grows with the length of a crossing.
};

using GuessOf = std::function<RigGuess(const Vector& unknowns)>;

struct FittedCrossing {
  Crossing crossing;
  bool used;  ///< Its waves are small, or else the smallest.
  Agreement agreement = {};
  ComplexMatrix prediction = {};
};

struct RigFit {
  Vector values;
  Matrix covariance;
  Vector errors_alone;  ///< What each would have if the others were known.
  RigGuess guess;
  WaveTable waves;
  GuessedWaves given_waves;  ///< The plane waves of the rig as it was given.
  std::vector<FittedCrossing> crossings;
  std::vector<int> beside_jets;  ///< Sensors that were left out for that.
};

/// Above this rms, waves are too far from linear to be fitted.
inline constexpr double largest_fitted_rms = 0.035;

/// The highest frequency that a fit uses.
double top_of_fit(const Plant& plant);

/// Throws InputError if the log is too short, or the rig has nothing to compare.
RigFit fit_rig(const Rig& rig, const LogSpectra& log, const std::vector<Unknown>& unknowns,
               const GuessOf& guess_of, const Monitor& monitor);

}  // namespace stillfilm
