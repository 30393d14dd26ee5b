// The steady Kalman filter of modal states whose heights are read every interval, with white noise.
//
// A lattice of sensors couples only the modes of one class, as a lattice of actuators does, so each class
// with its conjugate is a small problem of its own. With the whole surface seen each mode is one.
#pragma once

#include <optional>
#include <span>
#include <vector>

#include "control/estimators/modal_states.hpp"
#include "spectral/lattice.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

/// The states of one mode. Different modes are disturbed independently.
struct DisturbedMode {
  std::vector<ModalState> states;
  /// E[w w*] a unit of time, for the white noise w that is added to dξ/dt.
  ComplexMatrix disturbance;
};

struct Readings {
  const FourierGrid& grid;
  /// Empty for every point of the grid.
  const std::optional<Lattice>& sensors;
  double interval;
  /// The standard deviation of one reading.
  double noise;
  int slope = 0;  ///< As a PointSeries takes it.
};

struct KalmanFilter {
  /// ModalForm::filter, with a column for each state of each mode in turn. The column is zero for a
  /// state that is disturbed too little to be worth correcting.
  ComplexMatrix weights;
  double residual = 0;
  /// With n, m ≥ 0: they do not decay, and some mix of them is hidden from the sensors.
  std::vector<Mode> unseen;
};

/// Throws NumericalError rather than return a filter that fails its checks.
KalmanFilter kalman_filter(std::span<const DisturbedMode> modes, const Readings& readings,
                           const Monitor& monitor = {});

}  // namespace stillfilm
