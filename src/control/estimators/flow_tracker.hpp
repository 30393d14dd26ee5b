// Which of some flows the film has, from how long its waves take between rows of sensors.
//
// A gauge is two such rows. For each flow, filters predict the second row's mean reading from the first
// row's, and from the commands to the jets between them. The flow that has lately predicted best is believed.
#pragma once

#include <span>
#include <vector>

#include "linalg/dense.hpp"

namespace stillfilm {

struct FlowTracker {
  struct Path {
    int gauge, signal;
    Matrix taps;  ///< A row for each lag, and a column for each flow. All paths have as many.
  };

  /// Over that of the design, which is in the middle. Each is the same multiple of the last.
  std::vector<double> flows;
  /// A row for each signal, which weighs the readings and then the amplitudes.
  Matrix signals;
  std::vector<int> sources, targets;  ///< For each gauge, the signals of its two rows.
  std::vector<Path> paths;
  /// The shares by which four running means move at an update: a signal's own, which is taken off it; a
  /// gauge's square error; a flow's score; and the belief.
  double level_rate, error_rate, score_rate, belief_rate;
  /// A typical wave turns by `angle` in an update, and for each flow by `phases` along the first gauge.
  double angle;
  std::vector<double> phases;

  /// One wild reading may add no more than this to a score.
  static constexpr double worst_score = 50;

  long lags() const { return paths[0].taps.rows(); }
  /// The numbers that a Tracking needs.
  long memory_size() const;
  /// Between the flows, at a place that is counted from the middle one.
  double flow_at(double place) const;
};

/// A tracker at work on a memory that is at first zero. It does not allocate.
class Tracking {
 public:
  Tracking(const FlowTracker& tracker, long sensors, std::span<double> memory);

  /// The next reading of this sensor is missing.
  void miss(int sensor) { missing_[sensor] = 1; }
  void read(std::span<const double> heights);
  void note_amplitudes(std::span<const double> amplitudes);
  /// Of the flow that is believed, counted from the middle one.
  double place() const { return belief_; }

 private:
  using Table = Eigen::Map<Matrix>;

  void score_flows();

  const FlowTracker& tracker_;
  double &belief_, &updates_;
  Table last_;             // Each sensor's last h − 1 that was not missing, then the last amplitudes.
  Table levels_, absent_;  // For each signal: its mean, and how much of it has lately been missing.
  Table history_;          // A column for each signal, newest first.
  Table squares_;          // Flows × gauges.
  Table scores_;
  Vector missing_, errors_;
};

}  // namespace stillfilm
