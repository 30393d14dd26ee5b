// The readings of sensors with a delay, for whoever steps a simulation and may ask for them at any time.
#pragma once

#include <deque>
#include <vector>

#include "simulation/simulation.hpp"

namespace stillfilm {

/// It keeps the true heights at the sensors at the end of each recent step, and interpolates between them.
class LateReadings {
 public:
  /// Begins with the film as it is now. `simulation` must outlive it. With a `memory` it can tell the
  /// readings of that much of the past too, and all are interpolated.
  LateReadings(ClosedLoopSimulation& simulation, const Rig& rig, double memory = 0);

  /// Advances the simulation, in the steps that it would take anyway. On the way it takes the readings that
  /// are `due` at that time, and at whole intervals after it, so that these need no interpolation.
  void advance_to(double end, double due, const Monitor& monitor,
                  const std::function<void()>& after_step = {});
  const Timing& timing() const { return timing_; }
  /// With their noise and faults. They are 1 until the first arrives, as they are for a law.
  std::vector<double> now() { return at(simulation_.time()); }
  /// Those that arrived at this time, within its memory.
  std::vector<double> at(double time);

  /// Adds "readings": the number of sensors, and then a time and their heights for each step.
  void save(NamedArrays& arrays) const;
  /// Call it after the simulation's own. A state without them begins afresh.
  void restore(const NamedArrays& arrays);

 private:
  struct Record {
    double time;
    std::vector<double> heights;
  };

  void record(double time, Observation& film);
  void record() { record(simulation_.time(), simulation_.observation()); }
  std::vector<double> heights_at(double time) const;

  ClosedLoopSimulation& simulation_;
  Timing timing_;
  double kept_;                 // How far back the records reach.
  std::deque<Record> records_;  // Oldest first.
};

}  // namespace stillfilm
