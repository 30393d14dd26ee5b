#include "control/reduction/tally.hpp"

namespace stillfilm {

bool Tally::is_kept_by(const ControllerModel& model) {
  return !model.grid.has_outlet() && model.slope != 0 && model.groups.adds_liquid() &&
         model.recall().updates > 0;
}

Tally::Tally(const ControllerModel& model, Matrix& pulses) : gains_(Vector::Zero(shape_of(model).inputs())) {
  for (long jet = 0; jet < model.actuators.count(); ++jet) {
    const ActuatorGroup& group = model.groups.of(jet);
    gains_[model.sensor_count() + jet] = group.dry() ? 0 : group.volume(model.grid);
  }
  const long inputs = gains_.size();
  outputs_ = pulses.rightCols(inputs) * gains_ / gains_.squaredNorm();
  for (long first = inputs; first < pulses.cols(); first += inputs)
    pulses.middleCols(first, inputs) -= outputs_ * gains_.transpose();
}

void Tally::take_out_of(TypicalSignals& signals) const {
  double added = 0;
  for (long k = 0; k < signals.outputs.cols(); ++k) {
    signals.outputs.col(k) -= added * outputs_;
    added += gains_.dot(signals.inputs.col(k));
  }
}

StateSpace Tally::added_to(StateSpace observer) const {
  const long last = observer.order();
  observer.a.conservativeResizeLike(Matrix::Identity(last + 1, last + 1));
  observer.b.conservativeResize(last + 1, gains_.size());
  observer.b.row(last) = gains_;
  observer.c.conservativeResize(outputs_.size(), last + 1);
  observer.c.col(last) = outputs_;
  return observer;
}

}  // namespace stillfilm
