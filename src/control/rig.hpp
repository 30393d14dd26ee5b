// All that a law is given to work with.
#pragma once

#include <optional>
#include <vector>

#include "control/objective.hpp"
#include "control/sensors/sensor_array.hpp"
#include "control/sensors/timing.hpp"
#include "physics/actuators/jets.hpp"
#include "physics/forcing/draught.hpp"
#include "physics/model.hpp"

namespace stillfilm {

/// Its places are the grid's own; see FourierGrid::facing.
struct Rig {
  Plant plant;
  std::vector<Point> jets;
  ActuatorSet actuators;
  SensorSettings sensors;
  Objective objective;
  double step;  ///< The longest time step, which is also the interval of a sampled law that is given none.
  Inlet inlet = {};
  std::optional<double> floor = {};  ///< Of the guard.
  double dither = 0;  ///< The rms of the noise that a simulation adds to the first group's commands.
  Gusts draught = {};

  /// Of a sampled law.
  Timing timing() const { return sampled_timing(sensors.interval, sensors.delay, step); }

  std::vector<Measure> measures() const { return actuators.measures(jets.size(), plant.grid); }
  /// What its sensors read of growing waves that have a height of 1.
  double reading_of_waves() const {
    return sensors.slope == 0 ? 1 : FilmConstants(plant.film).typical_wavenumber() / 2;
  }
  /// For each jet, ActuatorGroup::price.
  std::vector<double> prices() const {
    return actuators.each(jets.size(),
                          [&](const ActuatorGroup& group) { return group.price(plant.grid, plant.film); });
  }
  /// For each jet, the amplitude that is worth a unit of the first's.
  std::vector<double> equivalents() const {
    return actuators.each(jets.size(), [&](const ActuatorGroup& group) {
      return actuators.groups[0].worth(plant.grid, plant.film) / group.worth(plant.grid, plant.film);
    });
  }

  /// Puts these in place of the jets of ActuatorSet::movable().
  void move_jets(const std::vector<Point>& moved) {
    const int group = actuators.movable();
    const std::span own = actuators.part(group, std::span(jets));
    const long first = own.data() - jets.data(), end = first + std::ssize(own);
    jets.insert(jets.erase(jets.begin() + first, jets.begin() + end), moved.begin(), moved.end());
    std::vector<int>& drives = actuators.drives;
    if (!drives.empty())
      drives.insert(drives.erase(drives.begin() + first, drives.begin() + end), moved.size(), group);
  }
};

}  // namespace stillfilm
