// All that a Controller is made of, and all that controller.nc stores: its rig, and its law in one of four
// forms.
#pragma once

#include <optional>
#include <variant>

#include "control/controller/bank.hpp"
#include "control/controller/modal.hpp"
#include "control/controller/state_space.hpp"
#include "control/dents.hpp"
#include "control/guard.hpp"
#include "control/sensors/timing.hpp"
#include "control/setpoint.hpp"
#include "physics/scales.hpp"
#include "spectral/lattice.hpp"
#include "stillfilm/law.hpp"

namespace stillfilm {

/// For a plant that is no film: its controller takes 1 + (reading − level) / spread for a height.
struct Readout {
  std::vector<double> levels, spreads;
  /// From the first readings to a guess at those before them, oldest first. A law that began with a calm past
  /// would take the first waves for a jump.
  Matrix backcast = {};
};

struct ControllerModel {
  FourierGrid grid;
  Lattice actuators;
  /// Empty if h is read at every point of the grid.
  std::optional<Lattice> sensors;
  Timing timing;
  ActuatorSet groups;
  std::variant<ModalForm, FilterForm, StateSpace, BankForm> form;
  std::optional<Guard> guard;
  /// What it was designed for.
  Film film;
  Scales scales;
  std::shared_ptr<const Setpoint> setpoint = {};  ///< Null for the flat film.
  Law law = Law::lqg;                             ///< That it came from.
  bool identified = false;                        ///< From logs, so that it owes nothing to `film`.
  std::optional<Readout> readout = {};
  int slope = 0;                            ///< Of its sensors, as a PointSeries takes it.
  std::shared_ptr<const Dents> dents = {};  ///< Null without a bias.

  /// All but the law itself.
  static ControllerModel outline(const Rig& rig, const Film& film) {
    const FourierGrid grid = rig.plant.grid.shown();
    ControllerModel model{.grid = grid,
                          .actuators = {grid, rig.jets, rig.actuators.drives},
                          .timing = rig.timing(),
                          .groups = rig.actuators.without_faults(),
                          .guard = guard_for(rig, rig.timing()),
                          .film = film,
                          .scales = Scales(rig.plant.film),
                          .slope = rig.sensors.slope};
    if (!rig.sensors.positions.empty()) model.sensors.emplace(grid, rig.sensors.positions);
    return model;
  }

  int sensor_count() const { return sensors ? sensors->count() : grid.seen().field_size(); }
  // Where a user finds them.
  std::vector<Point> sensor_places() const {
    return sensors ? grid.facing(sensors->positions()) : grid.seen().points();
  }
  std::vector<Point> actuator_places() const { return grid.facing(actuators.positions()); }
  std::vector<Measure> measures() const { return groups.measures(actuators.positions().size(), grid); }
  /// For the same law with amplitudes that are all `factor` times as large.
  FormUnits amplified(double factor) const { return {1, Vector::Constant(actuators.count(), factor)}; }

  // These two need that form.
  const ModalForm& modal() const { return std::get<ModalForm>(form); }
  const FilterForm& filters() const { return std::get<FilterForm>(form); }
  /// Whether it estimates the whole surface.
  bool has_modal_states() const { return std::holds_alternative<ModalForm>(form) && !modal().states.empty(); }

  Recall recall() const {
    return std::visit([&](const auto& own) { return own.recall(*this); }, form);
  }
  double typical_gain() const {
    return std::visit([](const auto& own) { return own.typical_gain(); }, form);
  }
};

inline Links links_of(const SharedController& model) {
  return std::visit([&](const auto& form) { return form.links(model); }, model->form);
}

}  // namespace stillfilm
