#include "analysis/robustness/loop_trial.hpp"

#include <algorithm>

namespace stillfilm {

TrialResult LoopTrial::operator()(const RigChange& change, Care care, const Monitor& monitor) const {
  monitor.throw_if_stopped();
  return judge(changed(change), change, care, monitor);
}

// A gain that was designed for lag reads the flows, but only once they do lag.
bool LoopTrial::keeps_form_with_lag() const {
  return rig().actuators.latency() > 0 || !law_.design || law_.design->conditions.lagging().empty();
}

double LoopTrial::longest_added_delay() const {
  if (!law_.controller)
    return law_.sampled && !law_.linear ? (longest_delay - 1) * law_.chain.timing.interval : 1e3;
  return std::clamp((longest_delay - 1e-6) * rig().timing().interval - rig().sensors.delay, 0.0, 1e3);
}

LoopTrial::Points LoopTrial::distinct_points() const {
  const ControllerModel* model = law_.controller.get();
  const std::vector<Point> sensors = model != nullptr ? rig().sensors.positions : std::vector<Point>();
  const bool as_designed =
      rig().actuators.dead.empty() && rig().sensors.dead.empty() &&
      (model == nullptr || (model->actuators.positions() == rig().jets &&
                            (!model->sensors || model->sensors->positions() == sensors)));
  return distinct_among(sensors, as_designed);
}

}  // namespace stillfilm
