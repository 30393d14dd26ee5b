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

// The first state is the mean height.
double ModalForm::typical_gain() const {
  return (states.empty() ? 0 : regulator.col(0).norm() / std::sqrt(regulator.rows())) +
         (direct.size() == 0 ? 0 : direct.cwiseAbs().sum() / direct.rows());
}

// The states scale as heights do.
void ModalForm::rescale(double time, double gain) {
  for (ModalState& state : states) {
    state.pole /= time;
    state.input /= gain * time;
  }
  regulator *= gain;
  direct *= gain;
}

}  // namespace stillfilm
