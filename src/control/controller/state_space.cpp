#include "control/controller/state_space.hpp"

#include <algorithm>

namespace stillfilm {
namespace {

class StateSpaceEstimator final : public Estimator {
 public:
  explicit StateSpaceEstimator(std::shared_ptr<const StateSpace> model)
      : model_(std::move(model)),
        memory_((model_->order() + 1) / 2),
        outputs_((model_->shape.outputs() + 1) / 2),
        inputs_(Vector::Zero(model_->shape.inputs())),
        next_(model_->order()) {}

  void expect(std::span<double> heights) override {
    auto expected = Vector::Map(heights.data(), std::ssize(heights)).setOnes();
    expected.noalias() += model_->c.bottomRows(model_->shape.sensors) * state();
  }

  std::span<const Complex> correct(std::span<const double> heights, ActuatorBank& /*applied*/) override {
    auto waves = inputs_.head(model_->shape.sensors);
    waves = Vector::Map(heights.data(), waves.size()).array() - 1;
    outputs().noalias() = model_->c * state();
    outputs().noalias() += model_->d * waves;
    return outputs_;
  }

  void under_jets(std::span<double> waves) override {
    std::ranges::copy(outputs().segment(model_->shape.jets, std::ssize(waves)), waves.begin());
  }

  void advance(ActuatorBank& applied) override {
    inputs_.tail(model_->shape.jets) = Vector::Map(applied.newest().data(), model_->shape.jets);
    next_.noalias() = model_->a * state();
    next_.noalias() += model_->b * inputs_;
    // An odd order leaves half a number spare, which would otherwise be a state that never decays.
    std::ranges::fill(memory_, 0);
    state() = next_;
  }

  std::span<Complex> memory() override { return memory_; }

 private:
  Eigen::Map<Vector> state() { return {reinterpret_cast<double*>(memory_.data()), model_->order()}; }
  Eigen::Map<Vector> outputs() {
    return {reinterpret_cast<double*>(outputs_.data()), model_->shape.outputs()};
  }

  std::shared_ptr<const StateSpace> model_;
  std::vector<Complex> memory_, outputs_;  // Real numbers, two to each.
  Vector inputs_, next_;
};

Links observer_links(std::shared_ptr<const StateSpace> observer) {
  return {std::make_unique<StateSpaceEstimator>(std::move(observer)),
          [](const Evidence& evidence, std::span<double> commands) {
            std::copy_n(reinterpret_cast<const double*>(evidence.estimate.data()), commands.size(),
                        commands.begin());
          }};
}

}  // namespace

Links StateSpace::links(const SharedController& model) const { return observer_links({model, this}); }

// The states scale as readings do.
void StateSpace::rescale(const FormUnits& units, const ControllerModel& /*model*/) {
  b.rightCols(shape.jets) *= units.gains.cwiseInverse().asDiagonal();
  for (Matrix* outputs : {&c, &d}) {
    outputs->topRows(shape.jets).array().colwise() *= units.gains.array();
    outputs->middleRows(shape.jets, shape.watched()) *= units.height;
  }
}

StateSpace StateSpace::deaf_to_offsets() const {
  StateSpace deaf = *this;
  deaf.d.topRows(shape.jets).noalias() =
      -c.topRows(shape.jets) * solve_real(Matrix::Identity(order(), order()) - a, b.leftCols(shape.sensors));
  return deaf;
}

StateSpace StateSpace::without(int sensor) const {
  const Matrix expected = forecast().row(sensor);
  StateSpace rest{shape, a + b.col(sensor) * expected, b, c + d.col(sensor) * expected, d};
  rest.b.col(sensor).setZero();
  rest.d.col(sensor).setZero();
  return rest;
}

Matrix StateSpace::filter_on(bool readings) const {
  constexpr long most_lags = 20'000;
  const Matrix input = readings ? b.leftCols(shape.sensors) : b.rightCols(shape.jets);
  const Matrix first = readings ? Matrix(d.topRows(shape.jets)) : Matrix::Zero(shape.jets, shape.jets);
  std::vector<double> taps(first.data(), first.data() + first.size());
  Matrix output = c.topRows(shape.jets);
  const double negligible = 1e-7 * output.norm();
  for (long lag = 1; lag < most_lags && output.norm() > negligible; ++lag, output *= a) {
    const Matrix tap = output * input;
    taps.insert(taps.end(), tap.data(), tap.data() + tap.size());
  }
  return Matrix::Map(taps.data(), shape.jets, std::ssize(taps) / shape.jets);
}

Matrix StateSpace::outputs_for(const Matrix& inputs) const {
  Matrix states = Matrix::Zero(order(), inputs.cols());
  const Matrix driven = b * inputs;
  for (long k = 1; k < inputs.cols(); ++k) states.col(k) = a * states.col(k - 1) + driven.col(k - 1);
  return c * states + d * inputs.topRows(shape.sensors);
}

ChainDesign with_observer(ChainDesign chain, const StateSpace& observer) {
  chain.believed_delay = 0;
  chain.links = [model = std::make_shared<const StateSpace>(observer)](const FourierGrid& /*grid*/) {
    return observer_links(model);
  };
  return chain;
}

}  // namespace stillfilm
