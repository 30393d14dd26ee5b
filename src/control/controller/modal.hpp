// A controller that estimates the film's own waves. With ξ that estimate, each update does
//
//     ξ ← ξ + filter (readings − heights of ξ at the sensors)
//     a = regulator (ξ carried over the delay by the amplitudes already given) + direct (readings − 1)
//     ξ ← ξ carried over one interval
#pragma once

#include "control/controller/form.hpp"
#include "control/estimators/modal_states.hpp"

namespace stillfilm {

struct ModalForm {
  std::vector<ModalState> states;
  /// The weights of a PointCoupling with the actuators.
  ComplexMatrix regulator;
  /// The weights of a PointCoupling with the sensors. For the whole surface it has one row, which weighs the
  /// Fourier coefficient of the state's own mode.
  ComplexMatrix filter;
  /// Actuators × sensors. Empty if there is no such part.
  Matrix direct;

  Links links(const SharedController& model) const;
  Recall recall(const ControllerModel& model) const;
  double typical_gain() const;
  void rescale(const FormUnits& units, const ControllerModel& model);
};

}  // namespace stillfilm
