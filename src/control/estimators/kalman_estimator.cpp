#include "control/estimators/kalman_estimator.hpp"

#include <fmt/core.h>

#include <algorithm>

namespace stillfilm {
namespace {

std::vector<Point> points_read(const ControllerModel& model) {
  if (model.sensors) return model.sensors->positions();
  const FourierGrid& grid = model.grid;
  std::vector<Point> points;
  for (int j = 0; j < grid.nz(); ++j) {
    for (int i = 0; i < grid.nx(); ++i) {
      points.push_back({i * grid.length() / grid.nx(), j * grid.width() / grid.nz()});
    }
  }
  return points;
}

}  // namespace

ControllerState::ControllerState(std::shared_ptr<const ControllerModel> model)
    : model_(std::move(model)),
      sensors_(points_read(*model_)),
      whole_interval_(model_->grid, model_->states, model_->interval),
      to_update_(model_->grid, model_->states, model_->reading_to_update()),
      to_reading_(model_->grid, model_->states, model_->interval - model_->reading_to_update()),
      actuator_series_(model_->grid, model_->actuators.positions()),
      regulator_(model_->grid, model_->actuators, model_->states, model_->regulator),
      estimate_(model_->states.size()),
      present_(estimate_),
      amplitudes_(model_->actuators.count()),
      innovation_(sensors_.size()),
      height_(model_->grid.spectrum_size()),
      seen_(height_) {
  given_.assign(std::max(1, model_->delayed_updates()), {amplitudes_, height_});
  if (model_->sensors) {
    sensor_series_.emplace(model_->grid, sensors_);
    filter_.emplace(model_->grid, *model_->sensors, model_->states, model_->filter);
  } else {
    transform_.emplace(model_->grid);
  }
}

// NOLINTBEGIN(bugprone-unchecked-optional-access): the constructor makes what each branch uses.
void ControllerState::correct(std::span<const double> heights) {
  const FourierGrid& grid = model_->grid;
  sum_heights(grid, model_->states, estimate_, height_);
  if (filter_) {
    sensor_series_->sample(height_, innovation_);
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

void ControllerState::read(std::span<const double> heights) {
  if (heights.size() != sensors_.size()) {
    throw InputError(fmt::format("{} heights were given: there must be one for each of the {} sensors",
                                 heights.size(), sensors_.size()));
  }
  for (std::size_t i = 0; i < heights.size(); ++i) {
    if (!std::isfinite(heights[i])) {
      throw InputError(fmt::format("the height of sensor {} is {}: each must be finite", i, heights[i]));
    }
  }
  correct(heights);
  to_update_.advance(estimate_, oldest_forcing());
  std::ranges::copy(estimate_, present_.begin());
  for (std::size_t j = 1; j < given_.size(); ++j) whole_interval_.advance(present_, given_[j].forcing);
}

std::span<const double> ControllerState::act() {
  regulator_.gather(present_, amplitudes_);
  if (const std::optional<double> limit = model_->limit) {
    for (double& a : amplitudes_) a = std::clamp(a, -*limit, *limit);
  }
  give();
  return amplitudes_;
}

void ControllerState::rest() {
  std::ranges::fill(amplitudes_, 0);
  give();
}

// Records the amplitudes, and moves the estimate on to the time of the next reading.
void ControllerState::give() {
  std::rotate(given_.begin(), given_.begin() + 1, given_.end());
  std::ranges::copy(amplitudes_, given_.back().amplitudes.begin());
  actuator_series_.spread(amplitudes_, given_.back().forcing);
  to_reading_.advance(estimate_, oldest_forcing());
}

const Spectrum& ControllerState::estimated_height() {
  sum_heights(model_->grid, model_->states, present_, height_);
  return height_;
}

std::size_t ControllerState::memory_size() const {
  return 2 * estimate_.size() + model_->delayed_updates() * amplitudes_.size();
}

void ControllerState::save(std::span<double> memory) const {
  auto next = memory.begin();
  for (const Complex value : estimate_) {
    *next++ = value.real();
    *next++ = value.imag();
  }
  for (int j = 0; j < model_->delayed_updates(); ++j)
    next = std::ranges::copy(given_[j].amplitudes, next).out;
}

void ControllerState::restore(std::span<const double> memory) {
  for (std::size_t p = 0; p < estimate_.size(); ++p) estimate_[p] = {memory[2 * p], memory[2 * p + 1]};
  for (int j = 0; j < model_->delayed_updates(); ++j) {
    const auto amplitudes = memory.subspan(2 * estimate_.size() + j * amplitudes_.size(), amplitudes_.size());
    std::ranges::copy(amplitudes, given_[j].amplitudes.begin());
    actuator_series_.spread(amplitudes, given_[j].forcing);
  }
}

}  // namespace stillfilm
