#include "control/identification/predictive_law.hpp"

#include "linalg/random_vector.hpp"

namespace stillfilm {
namespace {

constexpr long most_planned_commands = 2500;

/// Some channels of each lag, after `leading` lags of zeros.
Matrix channels_of(const Matrix& weights, long channels, long first, long count, long leading) {
  const long lags = weights.cols() / channels;
  Matrix part = Matrix::Zero(weights.rows(), (leading + lags) * count);
  for (long lag = 0; lag < lags; ++lag)
    part.middleCols((leading + lag) * count, count) = weights.middleCols(lag * channels + first, count);
  return part;
}

}  // namespace

PredictiveLaw::PredictiveLaw(const LagModel& model, Vector importance, std::vector<bool> trusted)
    : model_(model),
      importance_(std::move(importance)),
      trusted_(std::move(trusted)),
      horizon_(std::min(std::max(300L, 4 * model.lags()),
                        std::max(most_planned_commands / model.jets(), model.lags() + 5))),
      pulses_(model.pulse_response(horizon_)) {
  const long jets = model.jets();
  for (long jet = 0; jet < jets; ++jet)
    pulses_(Eigen::indexing::all, Eigen::seqN(jet, horizon_, jets)) *= trusted_[jet] ? 1 : 0;
  // Once an unstable plant's answer has grown so far, more of it only costs digits.
  const double early = pulses_.leftCols(std::min(horizon_, model.lags() + 5) * jets).cwiseAbs().maxCoeff();
  for (long n = 0; n < horizon_; ++n)
    horizon_ = pulses_.middleCols(n * jets, jets).cwiseAbs().maxCoeff() > 1e4 * early ? n : horizon_;

  const auto within = pulses_.leftCols(horizon_ * jets);
  const Matrix products = within.transpose() * (importance_.asDiagonal() * within);
  curvature_.resize(products.rows(), products.cols());
  for (long j = horizon_ - 1; j >= 0; --j) {
    for (long i = horizon_ - 1; i >= 0; --i) {
      auto block = curvature_.block(i * jets, j * jets, jets, jets);
      block = products.block((horizon_ - 1 - i) * jets, (horizon_ - 1 - j) * jets, jets, jets);
      if (std::max(i, j) + 1 < horizon_)
        block += curvature_.block((i + 1) * jets, (j + 1) * jets, jets, jets);
    }
  }
}

double PredictiveLaw::typical_effect() const {
  const long early = std::min(horizon_, 2 * model_.lags() + 20) * model_.jets();
  return importance_.dot(pulses_.leftCols(early).rowwise().squaredNorm()) /
         std::max<long>(1, std::ranges::count(trusted_, true));
}

Matrix PredictiveLaw::gain(double effort) const {
  const long jets = model_.jets(), sensors = model_.sensors(), channels = model_.channels,
             lags = model_.lags();
  Matrix raised = curvature_;
  raised.diagonal().array() += effort + 1e-14 * curvature_.diagonal().maxCoeff();
  const Matrix first = solve_real(std::move(raised), Matrix::Identity(horizon_ * jets, jets));
  // The first commands as a sum over the readings to come, were no more commands given. Each of those is in
  // turn a sum over earlier ones, the latest first, until only the past is left.
  Matrix sum = Matrix::Zero(jets, (horizon_ + lags) * channels);
  for (long n = horizon_ - 1; n >= 0; --n) {
    Matrix answer = Matrix::Zero(sensors, jets);
    for (long i = 0; i <= n; ++i)
      answer.noalias() +=
          pulses_.middleCols((n - i) * jets, jets).lazyProduct(first.middleRows(i * jets, jets));
    const long at = (horizon_ - 1 - n) * channels;
    const Matrix own = sum.middleCols(at, sensors) - (importance_.asDiagonal() * answer).transpose();
    sum.middleCols(at + channels, lags * channels).noalias() += own * model_.weights;
  }
  Matrix gain = sum.rightCols(lags * channels);
  gain.middleCols(sensors, jets).setZero();
  return gain;
}

FilterForm filters_for(const LagModel& model, const Matrix& gain) {
  const long channels = model.channels, sensors = model.sensors(), jets = model.jets();
  return {.cancel = channels_of(gain, channels, 0, sensors, 0),
          .forecast = channels_of(model.weights, channels, 0, sensors, 0),
          .own = channels_of(gain, channels, sensors, jets, 0),
          .answer = channels_of(model.weights, channels, sensors, jets, 1)};
}

bool stabilises(const FilterForm& law, const LagModel& model) {
  const long sensors = model.sensors(), jets = model.jets();
  const FilterForm plant = filters_for(model, Matrix::Zero(jets, model.channels));
  const long third = 1000 + 4 * law.cancel.cols() / sensors;
  Random random(1);
  Vector readings = normal_numbers(random, std::max(law.cancel.cols(), plant.forecast.cols())),
         amplitudes = Vector::Zero(std::max(law.own.cols(), plant.answer.cols()));
  std::array<double, 3> energies = {};
  for (long n = 0; n < 3 * third; ++n) {
    std::shift_right(amplitudes.begin(), amplitudes.end(), jets);
    amplitudes.head(jets).setZero();
    const Vector next = plant.forecast * readings.head(plant.forecast.cols()) +
                        plant.answer * amplitudes.head(plant.answer.cols());
    std::shift_right(readings.begin(), readings.end(), sensors);
    readings.head(sensors) = next;
    amplitudes.head(jets) =
        (law.cancel * readings.head(law.cancel.cols()) + law.own * amplitudes.head(law.own.cols())).eval();
    energies[n / third] += next.squaredNorm();
    if (readings.squaredNorm() + amplitudes.squaredNorm() < 1e-60) return true;
  }
  // A mean that nothing moves is no fault.
  return energies[2] < 1.5 * energies[1];
}

}  // namespace stillfilm
