// All that a Controller is made of, and all that controller.nc stores. With ξ the estimate of the states,
// each update does
//
//     ξ ← ξ + filter (readings − heights of ξ at the sensors)
//     a = regulator (ξ carried over the delay by the amplitudes already given) + direct (readings − 1)
//     ξ ← ξ carried over one interval
//
// That of an open plate has no such states, but two filters: a = cancel ∗ (readings − 1 − echo ∗ a).
#pragma once

#include <algorithm>
#include <cmath>
#include <memory>
#include <optional>
#include <vector>

#include "control/estimators/modal_states.hpp"
#include "control/guard.hpp"
#include "control/sensors/timing.hpp"
#include "control/setpoint.hpp"
#include "physics/scales.hpp"
#include "spectral/lattice.hpp"

namespace stillfilm {

struct ControllerModel {
  FourierGrid grid;
  Lattice actuators;
  /// Empty if h is read at every point of the grid.
  std::optional<Lattice> sensors;
  Timing timing;
  std::optional<double> limit;

  std::vector<ModalState> states;
  /// The weights of a PointCoupling with the actuators.
  ComplexMatrix regulator;
  /// The weights of a PointCoupling with the sensors. For the whole surface it has one row, which weighs the
  /// Fourier coefficient of the state's own mode.
  ComplexMatrix filter;

  /// Actuators × sensors: the part of the amplitudes that follows the readings at once. Empty if there is
  /// none.
  Matrix direct;

  /// A row for each output, and a column for each input and lag, lag by lag. Empty on a periodic domain.
  Matrix cancel, echo;
  /// More filters of an open plate, from the readings less their echo: to what these will be at the next
  /// update, and to h − 1 at the jets, for a guard. `dimple` adds the jets' own share of that.
  Matrix forecast, surface, dimple;
  std::optional<Guard> guard;
  /// What it was designed for.
  Film film;
  Scales scales;
  std::shared_ptr<const Setpoint> setpoint = {};  ///< Null for the flat film.

  /// All but the law itself.
  static ControllerModel outline(const Rig& rig, const Film& film) {
    const FourierGrid grid = rig.plant.grid.shown();
    ControllerModel model{.grid = grid,
                          .actuators = {grid, rig.jets},
                          .timing = rig.timing(),
                          .limit = rig.limit,
                          .guard = guard_for(rig, rig.timing()),
                          .film = film,
                          .scales = Scales(rig.plant.film)};
    if (!rig.sensors.positions.empty()) model.sensors.emplace(grid, rig.sensors.positions);
    return model;
  }

  int sensor_count() const { return sensors ? sensors->count() : grid.field_size(); }
  /// The amplitude that a unit of mean height calls for. The first state is that mean.
  double typical_gain() const {
    const double through_states = states.empty() ? 0 : regulator.col(0).norm() / std::sqrt(regulator.rows());
    return through_states + direct.cwiseAbs().sum() / actuators.count();
  }
};

}  // namespace stillfilm
