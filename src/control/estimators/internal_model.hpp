// The estimator of an open plate. Its estimate is what the sensors would have read without the jets, at each
// of the last updates, newest first.
#pragma once

#include <memory>

#include "control/controller_model.hpp"
#include "control/estimators/estimator.hpp"

namespace stillfilm {

class InternalModel final : public Estimator {
 public:
  explicit InternalModel(std::shared_ptr<const ControllerModel> model)
      : model_(std::move(model)), memory_((model_->cancel.cols() + model_->echo.cols() + 1) / 2) {}

  std::span<const Complex> correct(std::span<const double> heights, ActuatorBank& /*applied*/) override {
    auto newest = push(readings(), std::ssize(heights));
    newest = Vector::Map(heights.data(), newest.size()).array() - 1;
    // The amplitudes of this update are still to come, so the echo begins at a lag of one.
    const long jets = model_->actuators.count(), later = model_->echo.cols() - jets;
    newest.noalias() -= model_->echo.rightCols(later) * amplitudes().head(later);
    return memory_;
  }

  void advance(ActuatorBank& applied) override {
    const long jets = model_->actuators.count();
    push(amplitudes(), jets) = Vector::Map(applied.newest().data(), jets);
  }

  std::span<Complex> memory() override { return memory_; }

 private:
  using Part = Eigen::Map<Vector>;

  Part readings() { return {reinterpret_cast<double*>(memory_.data()), model_->cancel.cols()}; }
  Part amplitudes() { return {readings().data() + model_->cancel.cols(), model_->echo.cols()}; }

  /// Makes room at the front.
  static Part push(Part history, long count) {
    std::shift_right(history.data(), history.data() + history.size(), count);
    return {history.data(), count};
  }

  std::shared_ptr<const ControllerModel> model_;
  std::vector<Complex> memory_;  // The real readings and then the amplitudes, two to a number.
};

}  // namespace stillfilm
