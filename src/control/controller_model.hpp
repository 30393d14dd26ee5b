// All that a Controller is made of, and all that controller.nc stores. With ξ the estimate of the states,
// each update does
//
//     ξ ← ξ + filter (readings − heights of ξ at the sensors)
//     a = regulator (ξ carried over the delay by the amplitudes already given), clipped to the limit
//     ξ ← ξ carried over one interval
#pragma once

#include <algorithm>
#include <cmath>
#include <optional>
#include <vector>

#include "control/estimators/modal_states.hpp"
#include "spectral/lattice.hpp"

namespace stillfilm {

/// The longest delay, in intervals. An update costs in proportion to it.
inline constexpr int longest_delay = 1000;

struct ControllerModel {
  FourierGrid grid;
  Lattice actuators;
  /// Empty if h is read at every point of the grid.
  std::optional<Lattice> sensors;
  double interval = 0;
  double delay = 0;
  std::optional<double> limit;

  std::vector<ModalState> states;
  /// The weights of a PointCoupling with the actuators.
  ComplexMatrix regulator;
  /// The weights of a PointCoupling with the sensors. For the whole surface it has one row, which weighs the
  /// Fourier coefficient of the state's own mode.
  ComplexMatrix filter;

  /// The delay in intervals, rounded up.
  int delayed_updates() const { return static_cast<int>(std::ceil(delay / interval - 1e-9)); }
  /// The time from a reading to the first update at or after it.
  double reading_to_update() const {
    return delayed_updates() == 0 ? 0 : std::min(interval, delay - (delayed_updates() - 1) * interval);
  }
};

/// The amplitude that a unit of mean height calls for, which is the first state.
inline double typical_gain(const ComplexMatrix& regulator) {
  return regulator.col(0).norm() / std::sqrt(regulator.rows());
}

}  // namespace stillfilm
