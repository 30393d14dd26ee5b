#include "control/controller/filters.hpp"

#include <algorithm>

#include "control/controller/controller_model.hpp"

namespace stillfilm {
namespace {

/// Its estimate is what the sensors would have read without the jets, at each of the last updates, newest
/// first.
class InternalModel final : public Estimator {
 public:
  explicit InternalModel(SharedController model)
      : model_(std::move(model)),
        form_(model_->filters()),
        readings_(std::max({form_.cancel.cols(), form_.forecast.cols(), form_.surface.cols()})),
        amplitudes_(std::max(form_.echo.cols(), form_.dimple.cols())),
        memory_((readings_ + amplitudes_ + 1) / 2) {}

  void expect(std::span<double> heights) override {
    Part expected(heights.data(), std::ssize(heights));
    expected.setOnes();
    add_readings(form_.forecast, expected);
    add_amplitudes(form_.echo, 1, expected);
  }

  std::span<const Complex> correct(std::span<const double> heights, ActuatorBank& /*applied*/) override {
    Part newest = push(readings(), std::ssize(heights));
    newest = Vector::Map(heights.data(), newest.size()).array() - 1;
    add_amplitudes(form_.echo, -1, newest);
    return memory_;
  }

  void under_jets(std::span<double> waves) override {
    Part sum(waves.data(), std::ssize(waves));
    sum.setZero();
    add_readings(form_.surface, sum);
    add_amplitudes(form_.dimple, 1, sum);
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

  SharedController model_;
  const FilterForm& form_;
  long readings_, amplitudes_;   // How many of each it remembers.
  std::vector<Complex> memory_;  // The real readings and then the amplitudes, two to a number.
};

}  // namespace

Links FilterForm::links(const SharedController& model) const {
  return {std::make_unique<InternalModel>(model),
          [this, model](const Evidence& evidence, std::span<double> commands) {
            const auto* readings = reinterpret_cast<const double*>(evidence.estimate.data());
            Vector::Map(commands.data(), cancel.rows()).noalias() =
                cancel * Vector::Map(readings, cancel.cols());
          }};
}

Recall FilterForm::recall(const ControllerModel& model) const {
  return {std::max({cancel.cols(), surface.cols(), forecast.cols()}) / model.sensor_count() +
              std::max(echo.cols(), dimple.cols()) / model.actuators.count(),
          true};
}

void FilterForm::rescale(double /*time*/, double gain) {
  cancel *= gain;
  echo /= gain;
  dimple /= gain;
}

}  // namespace stillfilm
