// Drives a simulation to its end, and calls back at each output time and whenever a checkpoint is due.
#pragma once

#include <functional>
#include <optional>

#include "simulation/simulation.hpp"
#include "stillfilm/case.hpp"

namespace stillfilm {

/// start, start + interval, start + 2 interval, …, and end.
class OutputTimes {
 public:
  explicit OutputTimes(const Case& c)
      : start_(c.simulation.start), end_(c.simulation.end), interval_(c.output.interval) {}

  /// The first one after `time`, which must be before the end.
  double after(double time) const;
  /// The last start + k interval that is not after `time`, or else start.
  double regular_until(double time) const;

 private:
  double regular(double index) const;
  double index_until(double time) const;

  double start_;
  double end_;
  double interval_;
};

/// With the flow inside the film, if the case stores it.
Snapshot output_of(const Case& c, ClosedLoopSimulation& simulation);

struct RunCallbacks {
  std::function<void(const Snapshot&)> output;
  std::function<void()> checkpoint;
  std::function<void()> step = {};  ///< After each.
  /// In place of the simulation's own advance_to, for whoever must stop on the way. It calls `step` itself.
  std::function<void(double time, const Monitor&)> advance = {};
};

/// Carries on from the output at `last_output`, or begins with one. A checkpoint is due every
/// `output.checkpoint_seconds`, at the end, and before Interrupted is rethrown. None is due after a
/// Breakdown, which is rethrown after an output of the last good state.
void run_to_end(const Case& c, ClosedLoopSimulation& simulation, std::optional<double> last_output,
                const RunCallbacks& callbacks, const Monitor& monitor);

}  // namespace stillfilm
