// A film, its actuators and a feedback law, advanced together in time.
#pragma once

#include <map>
#include <memory>
#include <optional>
#include <span>
#include <string>
#include <vector>

#include "control/chain.hpp"
#include "spectral/fourier_grid.hpp"
#include "stillfilm/case.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

/// A row of the time series.
struct Sample {
  double t = 0;
  double rms = 0;
  double min_h = 1;
  double max_h = 1;
  double mean_h = 1;
  double injected = 0;  ///< The time integral of the mean of f.
  double cost = 0;      ///< The LQR cost from t = 0.
  double effort = 0;    ///< The rms of the amplitudes.
  std::optional<double> estimation_error;
};

struct Snapshot {
  Sample sample;
  Field h, q, f;
  std::vector<double> amplitudes;
};

/// All that a simulation remembers, as named arrays.
using SimulationState = std::map<std::string, std::vector<double>>;

struct SolverStatistics {
  long steps = 0;
  long residuals = 0;
  long halvings = 0;
};

class ClosedLoopSimulation {
 public:
  /// Starts at `simulation.start` from `initial.waves` and `initial.noise`. With no `feedback`, the
  /// amplitudes are those of hold(), at first zero.
  ClosedLoopSimulation(const Case& c, std::unique_ptr<Feedback> feedback);
  ~ClosedLoopSimulation();

  double time() const;
  /// Advances to exactly `end`, in equal steps of at most `simulation.dt` between the law's readings. The
  /// result depends on the sequence of `end`s alone. It polls the monitor after each step, and warns once if
  /// the grid is too coarse. After Interrupted, the same call, also on a restored copy, carries on as if it
  /// had not stopped. After Breakdown the simulation holds its last good, finite state.
  void advance_to(double end, const Monitor& monitor = {});
  /// Holds these amplitudes from now on. Only for a simulation with no feedback.
  void hold(std::span<const double> amplitudes);

  /// From t = 0 on, t = 0 included, the amplitudes are the law's answer to this very film.
  Snapshot snapshot();
  Observation& observation();
  SolverStatistics statistics() const;

  SimulationState state() const;
  /// Continues bit for bit from the state of the same case. A state from before the law's first call (t ≤
  /// −warm_up) also serves any case that differs only in actuators, control or sensors. Throws InputError
  /// if the state does not fit.
  void restore(const SimulationState& state);
  /// Takes only the film from the state of another case, on any grid and model, as the initial condition.
  void start_from(const SimulationState& state);

 private:
  class Implementation;
  std::unique_ptr<Implementation> implementation_;
};

}  // namespace stillfilm
