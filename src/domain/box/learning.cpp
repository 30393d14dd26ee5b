#include "domain/box/box.hpp"

namespace stillfilm {

// Waves come round again, so every jet acts on every sensor.
LearningPlan Box::learning_plan(const Case& c, const Rig& rig) const {
  const long sensors = std::ssize(rig.sensors.positions);
  Vector importance = Vector::Constant(sensors, c.control.protect_sensors.empty() ? 1 : 0);
  for (const int sensor : c.control.protect_sensors) importance[sensor - 1] = 1;
  importance *=
      rig.objective.weight * rig.plant.grid.area() / importance.sum() / std::pow(rig.reading_of_waves(), 2);
  const long lags = std::lround((rig.plant.grid.length() + rig.sensors.delay +
                                 rig.actuators.largest(&ActuatorGroup::delay)) /
                                rig.timing().interval) +
                    4;
  return {{{Members::all(std::ssize(rig.jets)), Members::all(sensors), importance, lags}},
          (1 - rig.objective.weight) * std::pow(rig.prices()[0], 2)};
}

}  // namespace stillfilm
