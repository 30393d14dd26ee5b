#include "control/controller/filters.hpp"

#include "control/controller/controller_model.hpp"
#include "control/estimators/internal_model.hpp"

namespace stillfilm {
namespace {

/// Adds a smooth mean to the filter, which takes away this share of the gap to a steady gain of `wanted`.
void move_steady_gain(Matrix& filter, long inputs, long lags, double wanted, double share) {
  if (filter.size() == 0) return;
  Matrix gap = wanted * Matrix::Identity(filter.rows(), inputs);
  // A sensor that has no forecast keeps none.
  gap.diagonal().array() *= (filter.rowwise().norm().head(gap.diagonal().size()).array() > 0).cast<double>();
  add_smooth_mean(filter, share * (gap - steady_gain(filter, inputs)), lags);
}

}  // namespace

Links FilterForm::links(const SharedController& model) const {
  return InternalModel::links_of(std::make_unique<InternalModel>(model, std::span(this, 1)));
}

Recall FilterForm::recall(const ControllerModel& model) const {
  return {reading_columns() / model.sensor_count() + amplitude_columns() / model.actuators.count(), true};
}

void FilterForm::rescale(const FormUnits& units, const ControllerModel& /*model*/) {
  for (Matrix* to_amplitudes : {&cancel, &own}) {
    for (long i = 0; i < to_amplitudes->rows(); ++i) to_amplitudes->row(i) *= units.gains[i];
  }
  for (Matrix* from_amplitudes : {&echo, &dimple, &answer, &own}) {
    for (long j = 0; j < from_amplitudes->cols(); ++j)
      from_amplitudes->col(j) /= units.gains[j % units.gains.size()];
  }
  surface *= units.height;
  dimple *= units.height;
}

Matrix steady_gain(const Matrix& filter, long inputs) {
  Matrix sum = Matrix::Zero(filter.rows(), inputs);
  for (long first = 0; first < filter.cols(); first += inputs) sum += filter.middleCols(first, inputs);
  return sum;
}

void add_smooth_mean(Matrix& filter, const Matrix& gain, long lags) {
  const long inputs = gain.cols();
  // The side lobes of sin⁴ fall by 30 dB an octave.
  Vector window = Vector::NullaryExpr(
      lags, [&](Eigen::Index lag) { return std::pow(std::sin(pi * (1.0 + lag) / (1.0 + lags)), 4); });
  window /= window.sum();
  filter.conservativeResizeLike(Matrix::Zero(gain.rows(), std::max(filter.cols(), lags * inputs)));
  for (long lag = 0; lag < lags; ++lag) filter.middleCols(lag * inputs, inputs) += window[lag] * gain;
}

void ignore_slow_offsets(FilterForm& form, long sensors, long lags, double kept) {
  move_steady_gain(form.cancel, sensors, lags, 0, 1);
  move_steady_gain(form.surface, sensors, lags, 0, 1);
  move_steady_gain(form.forecast, sensors, lags, 1, kept);
}

}  // namespace stillfilm
