#include "control/estimators/internal_model.hpp"

#include <algorithm>

#include "control/controller/controller_model.hpp"

namespace stillfilm {
namespace {

/// Makes room at the front.
Eigen::Map<Vector> pushed(Eigen::Map<Vector> history, long count) {
  std::shift_right(history.data(), history.data() + history.size(), count);
  return {history.data(), count};
}

}  // namespace

InternalModel::InternalModel(SharedController model, std::span<const FilterForm> designs, long extra)
    : model_(std::move(model)), designs_(designs), jets_(model_->actuators.count()), extra_(extra) {
  for (const FilterForm& design : designs) {
    readings_ = std::max(readings_, design.reading_columns());
    amplitudes_ = std::max({amplitudes_, design.amplitude_columns(), jets_});
  }
  memory_.resize((readings_ + amplitudes_ + extra_ + 1) / 2);
}

void InternalModel::add(Matrix FilterForm::*filter, const Part& past, long skipped, double sign, Part& sum) {
  const double between = place();
  for (long i = std::lround(std::floor(between)); i < std::ssize(designs_) && i < between + 1; ++i) {
    const Matrix& taps = designs_[i].*filter;
    const long used = taps.cols() - skipped;
    if (used > 0)
      sum.noalias() += sign * (1 - std::abs(between - i)) * taps.rightCols(used) * past.head(used);
  }
}

void InternalModel::expect(std::span<double> heights) {
  Part expected(heights.data(), std::ssize(heights));
  expected.setOnes();
  add_readings(&FilterForm::forecast, expected);
  add_amplitudes(&FilterForm::echo, 1, expected);
  add_amplitudes(&FilterForm::answer, 1, expected);
}

std::span<const Complex> InternalModel::correct(std::span<const double> heights, ActuatorBank& /*applied*/) {
  Part newest = pushed(readings(), std::ssize(heights));
  newest = Vector::Map(heights.data(), newest.size()).array() - 1;
  add_amplitudes(&FilterForm::echo, -1, newest);
  return memory_;
}

void InternalModel::under_jets(std::span<double> waves) {
  Part sum(waves.data(), std::ssize(waves));
  sum.setZero();
  add_readings(&FilterForm::surface, sum);
  add_amplitudes(&FilterForm::dimple, 1, sum);
}

void InternalModel::advance(ActuatorBank& applied) {
  pushed(amplitudes(), jets_) = Vector::Map(applied.newest().data(), jets_);
}

Links InternalModel::links_of(std::unique_ptr<InternalModel> estimator) {
  const auto law = [self = estimator.get()](const Evidence& /*evidence*/, std::span<double> commands) {
    Part sum(commands.data(), std::ssize(commands));
    self->add_readings(&FilterForm::cancel, sum.setZero());
    self->add_amplitudes(&FilterForm::own, 1, sum);
  };
  return {std::move(estimator), law};
}

}  // namespace stillfilm
