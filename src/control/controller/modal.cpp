#include "control/controller/modal.hpp"

#include "control/estimators/kalman_estimator.hpp"

namespace stillfilm {

Links ModalForm::links(const SharedController& model) const {
  return {states.empty() ? nullptr : std::make_unique<KalmanEstimator>(model),
          [this, model, coupling = PointCoupling(model->grid, model->actuators, states, regulator)](
              const Evidence& evidence, std::span<double> commands) mutable {
            if (!evidence.estimate.empty()) coupling.gather(evidence.estimate, commands);
            for (int j = 0; j < direct.cols(); ++j)
              Vector::Map(commands.data(), direct.rows()) += direct.col(j) * (evidence.readings[j] - 1);
          }};
}

// The answer of a Kalman filter fades in beats, as its waves go round.
Recall ModalForm::recall(const ControllerModel& model) const {
  if (states.empty()) return {};
  return {std::lround(std::max(20.0, (model.grid.length() + model.timing.delay) / model.timing.interval))};
}

double ModalForm::typical_gain() const {
  return height_gain(states, regulator) + (direct.size() == 0 ? 0 : direct.cwiseAbs().sum() / direct.rows());
}

// The states scale as heights do.
void ModalForm::rescale(const FormUnits& units, const ControllerModel& model) {
  const Vector gains = units.gains / units.height;
  const auto factor = [&](int group) {
    return model.groups.part(group, std::span(gains.data(), gains.size()))[0] * units.time;
  };
  for (ModalState& state : states) {
    state.pole /= units.time;
    state.input /= factor(0);
    for (int group = 1; Complex & input : state.more_inputs) input /= factor(group++);
  }
  for (int c = 0; c < regulator.rows(); ++c) regulator.row(c) *= gains[model.actuators.point(c)];
  filter *= units.height;
  if (direct.size() > 0) direct = units.gains.asDiagonal() * direct;
}

}  // namespace stillfilm
