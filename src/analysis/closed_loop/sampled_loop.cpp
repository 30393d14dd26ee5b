#include "analysis/closed_loop/sampled_loop.hpp"

#include <algorithm>
#include <map>

#include "analysis/closed_loop/rightmost.hpp"
#include "control/estimators/kalman_estimator.hpp"
#include "control/sensors/sensor_array.hpp"
#include "core/random.hpp"
#include "linalg/krylov/arnoldi.hpp"
#include "linalg/riccati/subsystem.hpp"
#include "physics/forcing/jets.hpp"

namespace stillfilm {
namespace {

constexpr int listed_multipliers = 24;

std::shared_ptr<const ControllerModel> without_limit(ControllerModel model) {
  model.limit.reset();
  return std::make_shared<const ControllerModel>(std::move(model));
}

/// The state is the film's at the time of a reading, as real and imaginary parts, then the controller's.
class SampledLoop {
 public:
  SampledLoop(std::vector<ModalState> film, const ControllerModel& model)
      : states_(std::move(film)),
        controller_(without_limit(model)),
        sensors_(model),
        to_update_(model.grid, states_, model.reading_to_update()),
        to_reading_(model.grid, states_, model.interval - model.reading_to_update()),
        film_(states_.size()),
        h_(model.grid.spectrum_size()),
        heights_(controller_.sensors().size()) {}

  Eigen::Index size() const {
    return static_cast<Eigen::Index>(2 * film_.size() + controller_.memory_size());
  }

  void advance(Vector& x, long intervals) {
    const std::span<double> memory = std::span(x.data(), x.size()).subspan(2 * film_.size());
    for (Eigen::Index p = 0; p < film_.size(); ++p) film_[p] = {x[2 * p], x[2 * p + 1]};
    controller_.restore(memory);
    for (long i = 0; i < intervals; ++i) {
      sum_heights(controller_.model().grid, states_, film_, h_);
      sensors_.read(h_, heights_);
      controller_.read(heights_);
      to_update_.advance(film_, controller_.oldest_forcing());
      controller_.act();
      to_reading_.advance(film_, controller_.oldest_forcing());
    }
    controller_.save(memory);
    for (Eigen::Index p = 0; p < film_.size(); ++p) x.segment<2>(2 * p) << film_[p].real(), film_[p].imag();
  }

  double frequency(const ComplexVector& x) {
    Vector real = x.real();
    Vector imaginary = x.imag();
    advance(real, 1);
    advance(imaginary, 1);
    const ComplexVector next = real.cast<Complex>() + imaginary_unit * imaginary;
    return std::abs(std::arg(x.dot(next))) / controller_.model().interval;
  }

  /// The mode that holds most of the wave, in the film and in the estimate.
  Mode main_mode(const ComplexVector& x) {
    const FourierGrid& grid = controller_.model().grid;
    std::map<Mode, double> energies;
    const auto add = [&](std::span<const ModalState> states, const Vector& parts) {
      std::vector<Complex> values(states.size());
      for (Eigen::Index p = 0; p < values.size(); ++p) values[p] = {parts[2 * p], parts[2 * p + 1]};
      sum_heights(grid, states, values, h_);
      for (const Mode mode : grid.modes()) {
        energies[{mode.n, std::abs(mode.m)}] +=
            FourierGrid::multiplicity(mode) * std::norm(h_[grid.index(mode)]);
      }
    };
    for (const Vector& part : {Vector(x.real()), Vector(x.imag())}) {
      add(states_, part);
      add(controller_.model().states, part.tail(controller_.memory_size()));
    }
    return std::ranges::max_element(energies, {}, [](const auto& entry) { return entry.second; })->first;
  }

 private:
  std::vector<ModalState> states_;
  ControllerState controller_;
  HeightSensors sensors_;
  Hold to_update_, to_reading_;
  std::vector<Complex> film_;
  Spectrum h_;
  std::vector<double> heights_;
};

/// Returns the states that the loop can move, and adds the poles of the others to `fixed`.
std::vector<ModalState> states_in_loop(const ModalFilm& film, const ControllerModel& controller,
                                       double actuator_width, std::vector<LoopEigenvalue>& fixed) {
  constexpr double least_loop_gain = 1e-6;
  const ActuatorShape shape(film.grid(), actuator_width);
  const double gain = typical_gain(controller.regulator) * controller.actuators.count();
  std::vector<ModalState> moved;
  for (const Mode mode : half_plane(film.grid())) {
    for (const ModalState& state : modal_states(mode, film(mode), shape(mode))) {
      if (gain * std::abs(state.input * state.height) > least_loop_gain * -state.pole.real()) {
        moved.push_back(state);
      } else {
        fixed.push_back({{state.pole.real(), -std::abs(state.pole.imag())}, {mode.n, std::abs(mode.m)}});
      }
    }
  }
  keep_least_damped(fixed, listed_multipliers);
  return moved;
}

/// Advances `x` for `duration`, or until it has grown a thousandfold, and returns the intervals taken.
long settle(SampledLoop& loop, Vector& x, double duration, double interval, const Monitor& monitor) {
  x.normalize();
  long intervals = 0;
  do {
    monitor.throw_if_stopped();
    loop.advance(x, 1);
  } while (static_cast<double>(++intervals) * interval < duration && x.norm() < 1e3);
  return intervals;
}

}  // namespace

std::vector<LoopEigenvalue> sampled_loop_eigenvalues(const ModalFilm& film, const ControllerModel& controller,
                                                     double actuator_width, const Monitor& monitor) {
  std::vector<LoopEigenvalue> result;
  SampledLoop loop(states_in_loop(film, controller, actuator_width, result), controller);
  Random random(1);
  Vector start(loop.size());
  for (double& value : start) value = random.normal();

  // Many intervals at a time spread the multipliers out. If a crowd of them still hides the first, a longer
  // stride starts from the best guess.
  std::vector<RitzPair> pairs;
  long stride = 0;
  for (const double duration : {4.0, 16.0, 64.0}) {
    settle(loop, start, duration, controller.interval, monitor);
    stride = settle(loop, start, duration, controller.interval, monitor);
    const auto apply = [&](Vector& x) {
      constexpr long between_polls = 256;
      for (long left = stride; left > 0; left -= between_polls) {
        monitor.throw_if_stopped();
        loop.advance(x, std::min(left, between_polls));
      }
    };
    pairs = arnoldi(apply, start, {.most_vectors = 150, .tolerance = 1e-6, .most_pairs = listed_multipliers});
    if (pairs.front().residual < 1e-5 * duration) break;
    start = pairs.front().vector.real() + pairs.front().vector.imag();
  }
  if (!(pairs.front().residual < 1e-2)) {
    throw NumericalError("the least damped eigenvalue of the sampled loop could not be isolated");
  }

  for (const RitzPair& pair : pairs) {
    if (!(pair.residual <= std::max(1e-3, pairs.front().residual))) continue;
    const double growth =
        std::log(std::abs(pair.value)) / (static_cast<double>(stride) * controller.interval);
    result.push_back({{growth, -loop.frequency(pair.vector)}, loop.main_mode(pair.vector)});
  }
  keep_least_damped(result, listed_multipliers);
  return result;
}

}  // namespace stillfilm
