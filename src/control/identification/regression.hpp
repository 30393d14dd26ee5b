// A plant from its logs: each reading as a sum over the readings and commands before it,
//
//     y[n] = Σ_l (A_l y[n − l] + B_l a[n − l]) + noise,   l = 1, …, lags,
//
// by least squares. Each stretch of a log counts by how well it can be predicted, so calm ones count most.
#pragma once

#include <algorithm>
#include <vector>

#include "linalg/dense.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

/// A piece of a log with no gaps. Column n holds the readings y[n], and under them the commands a[n].
using LogPiece = Matrix;

struct LagModel {
  /// A row for each sensor, and a column for each channel and lag, lag by lag.
  Matrix weights;
  long channels = 0;

  long sensors() const { return weights.rows(); }
  long jets() const { return channels - sensors(); }
  long lags() const { return weights.cols() / channels; }
  /// The readings 1, 2, … updates after a unit command to each jet, side by side.
  Matrix pulse_response(long count) const;
};

struct RegressionProblem {
  std::vector<LogPiece> pieces;
  Vector importance;  ///< Of each sensor's square; 0 unless it is protected.
  long most_lags;
  /// For a wave to cross the sensors. With fewer, the next reading may be foreseen well, and yet the
  /// commands' effect not.
  long least_lags = 1;
  /// Whether the channels are the real and imaginary parts of a wave across the slope, whose phase cannot
  /// matter.
  bool paired = false;
};

/// Of the protected sensors, on data that the fit did not see.
struct HeldOut {
  double error = 0, variance = 0;

  double share() const { return variance > 0 ? std::max(0.0, 1 - error / variance) : NAN; }
  void add(const HeldOut& other) {
    error += other.error;
    variance += other.variance;
  }
};

struct Regression {
  LagModel model;
  HeldOut next;   ///< For the next reading.
  HeldOut ahead;  ///< For the reading by which half of a jet's answer has come.
  /// For each jet: the rms of the part of its commands that the past does not tell, the rms of the whole, and
  /// the square of its effect over that of the effect's error, which is about 1 if there is none.
  Vector dither, effort, evidence;
  Matrix pasts;  ///< Some columns of channels and lags from the logs, newest first.
};

/// It chooses the lags on held-out data. Throws InputError if the logs are too short for any.
Regression regress(const RegressionProblem& problem, const Monitor& monitor);

}  // namespace stillfilm
