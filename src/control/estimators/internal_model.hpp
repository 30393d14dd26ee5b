// The estimator of an open plate. Its estimate is what the sensors would have read without the jets, at each
// of the last updates, newest first.
#pragma once

#include <algorithm>
#include <memory>
#include <vector>

#include "control/controller_model.hpp"
#include "control/estimators/estimator.hpp"

namespace stillfilm {

class InternalModel final : public Estimator {
 public:
  explicit InternalModel(std::shared_ptr<const ControllerModel> model)
      : model_(std::move(model)),
        readings_(std::max({model_->cancel.cols(), model_->forecast.cols(), model_->surface.cols()})),
        amplitudes_(std::max(model_->echo.cols(), model_->dimple.cols())),
        memory_((readings_ + amplitudes_ + 1) / 2) {}

  void expect(std::span<double> heights) override {
    Part expected(heights.data(), std::ssize(heights));
    expected.setOnes();
    add_readings(model_->forecast, expected);
    add_amplitudes(model_->echo, 1, expected);
  }

  std::span<const Complex> correct(std::span<const double> heights, ActuatorBank& /*applied*/) override {
    Part newest = push(readings(), std::ssize(heights));
    newest = Vector::Map(heights.data(), newest.size()).array() - 1;
    add_amplitudes(model_->echo, -1, newest);
    return memory_;
  }

  void under_jets(std::span<double> waves) override {
    Part sum(waves.data(), std::ssize(waves));
    sum.setZero();
    add_readings(model_->surface, sum);
    add_amplitudes(model_->dimple, 1, sum);
  }

  void advance(ActuatorBank& applied) override {
    const long jets = model_->actuators.count();
    push(amplitudes(), jets) = Vector::Map(applied.newest().data(), jets);
  }

  std::span<Complex> memory() override { return memory_; }

 private:
  using Part = Eigen::Map<Vector>;

  Part readings() { return {reinterpret_cast<double*>(memory_.data()), readings_}; }
  Part amplitudes() { return {readings().data() + readings_, amplitudes_}; }

  void add_readings(const Matrix& filter, Part& sum) {
    if (filter.size() > 0) sum.noalias() += filter * readings().head(filter.cols());
  }

  // The amplitudes of this update are still to come, so the filter begins at a lag of one.
  void add_amplitudes(const Matrix& filter, double sign, Part& sum) {
    const long later = filter.cols() - model_->actuators.count();
    sum.noalias() += sign * filter.rightCols(later) * amplitudes().head(later);
  }

  /// Makes room at the front.
  static Part push(Part history, long count) {
    std::shift_right(history.data(), history.data() + history.size(), count);
    return {history.data(), count};
  }

  std::shared_ptr<const ControllerModel> model_;
  long readings_, amplitudes_;   // How many of each it remembers.
  std::vector<Complex> memory_;  // The real readings and then the amplitudes, two to a number.
};

}  // namespace stillfilm
