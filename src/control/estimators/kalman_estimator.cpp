#include "control/estimators/kalman_estimator.hpp"

#include <algorithm>

namespace stillfilm {

KalmanEstimator::KalmanEstimator(std::shared_ptr<const ControllerModel> model)
    : model_(std::move(model)),
      film_(model_->grid, model_->modal().states, model_->timing, model_->groups),
      watched_(model_->grid, model_->guard ? model_->actuators.positions() : std::vector<Point>()),
      estimate_(model_->modal().states.size()),
      present_(estimate_),
      innovation_(model_->sensors ? model_->sensor_count() : model_->grid.field_size()),
      height_(model_->grid.spectrum_size()),
      seen_(height_) {
  if (model_->sensors) {
    sensors_.emplace(model_->grid, model_->sensors->positions(), model_->slope);
    filter_.emplace(model_->grid, *model_->sensors, model_->modal().states, model_->modal().filter);
  } else {
    transform_.emplace(model_->grid);
  }
}

// NOLINTBEGIN(bugprone-unchecked-optional-access): the constructor makes what each branch uses.
void KalmanEstimator::expect(std::span<double> heights) {
  if (sensors_) sensors_->sample(*height(estimate_), heights);
  if (transform_) transform_->to_shown(*height(estimate_), heights);
  for (double& value : heights) value += 1;
}

void KalmanEstimator::weigh(std::span<const double> heights) {
  const FourierGrid& grid = model_->grid;
  height(estimate_);
  if (filter_) {
    sensors_->sample(height_, innovation_);
    for (std::size_t i = 0; i < heights.size(); ++i) innovation_[i] = (heights[i] - 1) - innovation_[i];
    filter_->scatter(innovation_, estimate_);
    return;
  }
  for (std::size_t i = 0; i < heights.size(); ++i) innovation_[i] = heights[i] - 1;
  grid.unfold(innovation_);
  transform_->to_spectrum(innovation_, seen_);
  for (int p = 0; p < estimate_.size(); ++p) {
    const int slot = grid.index(model_->modal().states[p].mode);
    estimate_[p] += model_->modal().filter(0, p) * (seen_[slot] - height_[slot]);
  }
}
// NOLINTEND(bugprone-unchecked-optional-access)

std::span<const Complex> KalmanEstimator::correct(std::span<const double> heights, ActuatorBank& applied) {
  weigh(heights);
  std::ranges::copy(estimate_, present_.begin());
  film_.look_ahead(present_, applied);
  film_.before_update(estimate_, applied);
  return present_;
}

void KalmanEstimator::advance(ActuatorBank& applied) { film_.after_update(estimate_, applied); }

const Spectrum* KalmanEstimator::height(std::span<const Complex> state) {
  sum_heights(model_->grid, model_->modal().states, state, height_);
  return &height_;
}

}  // namespace stillfilm
