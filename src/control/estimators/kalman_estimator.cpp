#include "control/estimators/kalman_estimator.hpp"

#include <algorithm>

namespace stillfilm {

KalmanEstimator::KalmanEstimator(std::shared_ptr<const ControllerModel> model)
    : model_(std::move(model)),
      whole_interval_(model_->grid, model_->states, model_->timing.interval),
      to_update_(model_->grid, model_->states, model_->timing.reading_to_update()),
      to_reading_(model_->grid, model_->states, model_->timing.interval - model_->timing.reading_to_update()),
      estimate_(model_->states.size()),
      present_(estimate_),
      innovation_(model_->sensor_count()),
      height_(model_->grid.spectrum_size()),
      seen_(height_) {
  if (model_->sensors) {
    sensors_.emplace(model_->grid, model_->sensors->positions());
    filter_.emplace(model_->grid, *model_->sensors, model_->states, model_->filter);
  } else {
    transform_.emplace(model_->grid);
  }
}

// NOLINTBEGIN(bugprone-unchecked-optional-access): the constructor makes what each branch uses.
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
  transform_->to_spectrum(innovation_, seen_);
  for (int p = 0; p < estimate_.size(); ++p) {
    const int slot = grid.index(model_->states[p].mode);
    estimate_[p] += model_->filter(0, p) * (seen_[slot] - height_[slot]);
  }
}
// NOLINTEND(bugprone-unchecked-optional-access)

std::span<const Complex> KalmanEstimator::correct(std::span<const double> heights, ActuatorBank& applied) {
  weigh(heights);
  if (model_->timing.delayed_updates() > 0) to_update_.advance(estimate_, applied.spread(0));
  std::ranges::copy(estimate_, present_.begin());
  for (int age = 1; age < applied.depth(); ++age) whole_interval_.advance(present_, applied.spread(age));
  return present_;
}

const Spectrum* KalmanEstimator::height(std::span<const Complex> state) {
  sum_heights(model_->grid, model_->states, state, height_);
  return &height_;
}

}  // namespace stillfilm
