#include "control/reduction/observer.hpp"

#include <fmt/format.h>

#include <atomic>

#include "control/estimators/held_film.hpp"
#include "control/laws/law.hpp"
#include "control/reduction/tally.hpp"
#include "core/parallel.hpp"
#include "linalg/random_vector.hpp"

namespace stillfilm {
namespace {

class OpenObserver {
 public:
  explicit OpenObserver(const std::shared_ptr<const ControllerModel>& model)
      : shape_(shape_of(*model)),
        links_(chain_of(model).links(model->grid)),
        applied_(model->grid, model->actuators.positions(), model->groups,
                 commands_in_flight(model->timing, model->groups)),
        heights_(shape_.sensors),
        outputs_(shape_.outputs()) {}

  /// Of h − 1.
  Vector expected() {
    links_.estimator->expect({heights_.data(), std::size_t(heights_.size())});
    return heights_.array() - 1;
  }

  const Vector& respond(const Vector& waves) {
    outputs_.setZero().tail(shape_.sensors) = expected();
    heights_ = waves.array() + 1;
    const std::span<const double> readings(heights_.data(), heights_.size());
    const std::span<double> outputs(outputs_.data(), outputs_.size());
    links_.law({.readings = readings, .estimate = links_.estimator->correct(readings, applied_)},
               outputs.first(shape_.jets));
    if (shape_.guarded) links_.estimator->under_jets(outputs.subspan(shape_.jets, shape_.jets));
    return outputs_;
  }

  void apply(const Vector& amplitudes) {
    applied_.apply({amplitudes.data(), std::size_t(amplitudes.size())});
    links_.estimator->advance(applied_);
  }

 private:
  ObserverShape shape_;
  Links links_;
  ActuatorBank applied_;
  Vector heights_, outputs_;
};

constexpr long most_pulse_lags = 40'000;

std::vector<Vector> response_to(const std::shared_ptr<const ControllerModel>& model, long input,
                                const Monitor& monitor) {
  const ObserverShape shape = shape_of(*model);
  const auto [window, finite] = model->recall();
  const bool levels_off = Tally::is_kept_by(*model);
  OpenObserver observer(model);
  std::vector<Vector> response;
  for (double strongest = 0; std::ssize(response) < most_pulse_lags;) {
    monitor.throw_if_stopped();
    double energy = 0;
    for (long lag = 0; lag < window; ++lag) {
      const Vector pulse = (response.empty() ? 1.0 : 0.0) * Vector::Unit(shape.inputs(), input);
      const Vector& outputs = observer.respond(pulse.head(shape.sensors));
      energy +=
          levels_off && !response.empty() ? (outputs - response.back()).squaredNorm() : outputs.squaredNorm();
      response.push_back(outputs);
      observer.apply(pulse.tail(shape.jets));
    }
    strongest = std::max(strongest, energy);
    if (finite || energy <= (levels_off ? 1e-8 : 1e-5) * strongest) return response;
  }
  throw NumericalError(
      fmt::format("the controller remembers a reading for more than {} updates, which is too long to reduce; "
                  "read less often than "
                  "sensors.interval = {:g}, or add sensors",
                  most_pulse_lags, model->timing.interval));
}

TypicalSignals signals_with(
    const std::shared_ptr<const ControllerModel>& model,
    Surroundings surroundings,  // NOLINT(performance-unnecessary-value-param): it has a state.
    double stray_rms, long updates, const Monitor& monitor) {
  const ObserverShape shape = shape_of(*model);
  OpenObserver observer(model);
  Random random(1);

  const double memory = std::exp(-model->timing.interval / 2);

  TypicalSignals signals{Matrix(shape.inputs(), updates), Matrix(shape.outputs(), updates)};
  Vector stray = Vector::Zero(shape.jets), amplitudes = stray;
  for (long k = 0; k < updates; ++k) {
    if (k % 256 == 0) monitor.throw_if_stopped();
    const Vector waves = surroundings(amplitudes, observer.expected());
    signals.outputs.col(k) = observer.respond(waves);
    stray = memory * stray + std::sqrt(1 - memory * memory) * stray_rms * normal_numbers(random, shape.jets);
    amplitudes = signals.outputs.col(k).head(shape.jets) + stray;
    signals.inputs.col(k) << waves, amplitudes;
    observer.apply(amplitudes);
  }
  return signals;
}

}  // namespace

ObserverShape shape_of(const ControllerModel& model) {
  return {model.sensor_count(), model.actuators.count(), model.guard.has_value()};
}

Matrix pulse_responses(const std::shared_ptr<const ControllerModel>& model, const Monitor& monitor) {
  const ObserverShape shape = shape_of(*model);
  std::vector<std::vector<Vector>> responses(shape.inputs());
  std::atomic<int> done = 0;
  parallel_for(static_cast<int>(shape.inputs()), monitor, [&](int input, const Monitor& polled) {
    responses[input] = response_to(model, input, polled);
    polled.progress("pulse responses", ++done / static_cast<double>(shape.inputs()));
  });
  monitor.progress("pulse responses", 1);
  long lags = 0;
  for (const std::vector<Vector>& response : responses) lags = std::max(lags, std::ssize(response));
  Matrix taps = Matrix::Zero(shape.outputs(), lags * shape.inputs());
  for (long input = 0; input < shape.inputs(); ++input) {
    if (Tally::is_kept_by(*model)) responses[input].resize(lags, Vector(responses[input].back()));
    for (long lag = 0; const Vector& outputs : responses[input])
      taps.col(input + shape.inputs() * lag++) = outputs;
  }
  return taps;
}

TypicalSignals typical_signals(const std::shared_ptr<const ControllerModel>& model,
                               const Surroundings& surroundings, double stray, long updates,
                               const Monitor& monitor) {
  const long jets = model->actuators.count(),
             trial = std::min(updates, std::lround(400 / model->timing.interval) + 100);
  const double effort = signals_with(model, surroundings, 0, trial, monitor).outputs.topRows(jets).norm() /
                        std::sqrt(jets * trial);
  return signals_with(model, surroundings, stray * effort, updates, monitor);
}

Vector bias_for(const StateSpace& observer, const ControllerModel& model, const Matrix& pulses) {
  const auto [sensors, jets, guarded] = observer.shape;
  Vector inputs(sensors + jets);
  PointSeries(model.grid, model.sensors.value().positions())
      .sample(model.setpoint->surface, {inputs.data(), std::size_t(sensors)});
  inputs.tail(jets) = Vector::Map(model.setpoint->amplitudes.data(), jets);
  const Vector states =
      solve_real(Matrix::Identity(observer.order(), observer.order()) - observer.a, observer.b * inputs);
  Vector wanted = Vector::Zero(observer.shape.outputs());
  for (long first = 0; first < pulses.cols(); first += inputs.size())
    wanted += pulses.middleCols(first, inputs.size()) * inputs;
  wanted.head(jets) = inputs.tail(jets);
  return wanted - observer.c * states - observer.d * inputs.head(sensors);
}

StateSpace shift_register(const FilterForm& form, const ObserverShape& shape) {
  const auto [sensors, jets, guarded] = shape;
  const long readings = form.reading_columns(), order = readings + std::max(form.amplitude_columns(), jets);
  StateSpace result{shape, Matrix::Zero(order, order), Matrix::Zero(order, shape.inputs()),
                    Matrix::Zero(shape.outputs(), order), Matrix::Zero(shape.outputs(), sensors)};
  for (long i = 0; i < order; ++i) {
    const long first = i < readings ? 0 : readings, width = i < readings ? sensors : jets;
    (i < first + width ? result.b(i, i - first + (first > 0 ? sensors : 0)) : result.a(i, i - width)) = 1;
  }
  const auto put = [&](const Matrix& filter, long skipped, long row, long column) {
    if (filter.size() > 0)
      result.c.block(row, column, filter.rows(), filter.cols() - skipped) =
          filter.rightCols(filter.cols() - skipped);
  };
  result.d.topRows(jets) = form.cancel.leftCols(sensors);
  put(form.cancel, sensors, 0, 0);
  put(form.own, jets, 0, readings);
  put(form.forecast, 0, jets, 0);
  put(form.answer, jets, jets, readings);
  return result;
}

ControllerModel in_state_space(ControllerModel model, const StateSpace& observer) {
  model.form = observer.truncated(observer.order());
  if (observer.bias.size() == 0) return model;
  const auto part = [&](long first, long count) {
    return std::vector(observer.bias.begin() + first, observer.bias.begin() + first + count);
  };
  const ObserverShape shape = observer.shape;
  Setpoint setpoint = *model.setpoint;
  setpoint.bias = part(0, shape.jets);
  setpoint.watched_bias = part(shape.jets, shape.watched());
  setpoint.expected_bias = part(shape.jets + shape.watched(), shape.sensors);
  model.setpoint = std::make_shared<const Setpoint>(std::move(setpoint));
  return model;
}

}  // namespace stillfilm
