#include "workflows/run/run_loop.hpp"

#include <algorithm>
#include <chrono>
#include <cmath>

namespace stillfilm {

double OutputTimes::regular(double index) const {
  if (index == 0) return start_;
  // Three steps of 0.1 should read 0.3, and a time that is meant to be zero must not fall on either side.
  const double time = start_ + index * interval_;
  const double decimal = std::round(time * 1e9) / 1e9;
  const double round_off = 1e-15 * (std::abs(start_) + index * interval_);
  return (std::abs(decimal - time) <= round_off ? decimal : time) + 0.0;  // −0 + 0 is 0.
}

double OutputTimes::index_until(double time) const {
  const double nearest = std::round((time - start_) / interval_);
  return std::max(0.0, regular(nearest) <= time ? nearest : nearest - 1);
}

double OutputTimes::regular_until(double time) const { return regular(index_until(time)); }

double OutputTimes::after(double time) const {
  const double sliver = 1e-6 * std::min(interval_, end_ - start_);
  const double next = regular(index_until(time + sliver) + 1);
  return next < end_ - sliver ? next : end_;
}

Snapshot output_of(const Case& c, ClosedLoopSimulation& simulation) {
  Snapshot now = simulation.snapshot();
  const StoredFields& stored = c.output.fields;
  if (stored.velocity || stored.wall_shear || stored.temperature || stored.concentration)
    now.flow = simulation.flow(now, stored.velocity);
  return now;
}

namespace {

class RunLoop {
 public:
  RunLoop(const Case& c, ClosedLoopSimulation& simulation, const RunCallbacks& callbacks,
          const Monitor& monitor)
      : case_(c), simulation_(simulation), callbacks_(callbacks), monitor_(monitor) {}

  void run(std::optional<double> last_output) {
    const OutputTimes times(case_);
    double time = last_output.value_or(simulation_.time());
    if (!last_output) callbacks_.output(output_of(case_, simulation_));
    try {
      while (time < case_.simulation.end) {
        advance_to(times.after(time));
        time = times.after(time);
        callbacks_.output(output_of(case_, simulation_));
        if (time < case_.simulation.end && crew_.any(checkpoint_is_due())) checkpoint();
      }
    } catch (const Breakdown&) {
      if (simulation_.time() > time) callbacks_.output(output_of(case_, simulation_));
      throw;
    }
    checkpoint();
    monitor_.progress("simulating", 1);
  }

 private:
  using Clock = std::chrono::steady_clock;

  bool checkpoint_is_due() const {
    const std::chrono::duration<double> elapsed = Clock::now() - last_checkpoint_;
    return elapsed.count() >= case_.output.checkpoint_seconds;
  }

  void checkpoint() {
    callbacks_.checkpoint();
    last_checkpoint_ = Clock::now();
  }

  /// Outputs may be hours apart, so a checkpoint that falls due between them interrupts the simulation,
  /// which then carries on as if it had not stopped.
  void advance_to(double time) {
    const SimulationSettings& span = case_.simulation;
    bool stopped = false;
    Monitor watcher = monitor_;
    watcher.stop_requested = [&] {
      const double now = simulation_.time();
      if (now < span.end) monitor_.progress("simulating", (now - span.start) / (span.end - span.start));
      stopped = monitor_.stop_requested();
      return stopped || (now < time && case_.output.checkpoint_seconds > 0 && checkpoint_is_due());
    };
    while (true) {
      try {
        return callbacks_.advance ? callbacks_.advance(time, watcher)
                                  : simulation_.advance_to(time, watcher, {callbacks_.step});
      } catch (const Interrupted&) {
        checkpoint();
        if (crew_.any(stopped)) throw;
      }
    }
  }

  const Case& case_;
  ClosedLoopSimulation& simulation_;
  const RunCallbacks& callbacks_;
  const Monitor& monitor_;
  Crew crew_ = simulation_.grid().crew();
  Clock::time_point last_checkpoint_ = Clock::now();
};

}  // namespace

void run_to_end(const Case& c, ClosedLoopSimulation& simulation, std::optional<double> last_output,
                const RunCallbacks& callbacks, const Monitor& monitor) {
  RunLoop(c, simulation, callbacks, monitor).run(last_output);
}

}  // namespace stillfilm
