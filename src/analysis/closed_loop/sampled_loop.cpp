#include "analysis/closed_loop/sampled_loop.hpp"

#include <algorithm>
#include <map>

#include "core/random.hpp"
#include "linalg/krylov/arnoldi.hpp"
#include "linalg/low_rank/rightmost.hpp"
#include "physics/forcing/jets.hpp"

namespace stillfilm {
namespace {

constexpr int listed_multipliers = 24;

ChainDesign linearised(ChainDesign chain) {
  chain.limit.reset();
  chain.sensors.noise = 0;
  return chain;
}

/// The state is the film's at the time of a reading, as real and imaginary parts, then the chain's.
class SampledLoop {
 public:
  SampledLoop(std::vector<ModalState> film, const ChainDesign& chain)
      : grid_(chain.grid),
        states_(std::move(film)),
        chain_(linearised(chain)),
        to_update_(grid_, states_, chain.timing.reading_to_update()),
        to_reading_(grid_, states_, chain.timing.interval - chain.timing.reading_to_update()),
        film_(states_.size()),
        h_(grid_.spectrum_size()),
        heights_(chain_.sensors().count()) {}

  Eigen::Index size() const { return static_cast<Eigen::Index>(2 * film_.size() + chain_.state_size()); }

  void advance(Vector& x, long intervals) {
    const std::span<double> memory = std::span(x.data(), x.size()).subspan(2 * film_.size());
    for (Eigen::Index p = 0; p < film_.size(); ++p) film_[p] = {x[2 * p], x[2 * p + 1]};
    chain_.restore_state(memory);
    for (long i = 0; i < intervals; ++i) {
      sum_heights(grid_, states_, film_, h_);
      chain_.sensors().read(h_, 0, heights_);
      if (chain_.timing().delay > 0) to_update_.advance(film_, chain_.actuators().spread(0));
      chain_.update({.readings = heights_}, true);
      to_reading_.advance(film_, chain_.actuators().spread(0));
    }
    chain_.save_state(memory);
    for (Eigen::Index p = 0; p < film_.size(); ++p) x.segment<2>(2 * p) << film_[p].real(), film_[p].imag();
  }

  double frequency(const ComplexVector& x) {
    Vector real = x.real();
    Vector imaginary = x.imag();
    advance(real, 1);
    advance(imaginary, 1);
    const ComplexVector next = real.cast<Complex>() + imaginary_unit * imaginary;
    return std::abs(std::arg(x.dot(next))) / chain_.timing().interval;
  }

  /// The mode that holds most of the wave, in the film and in the estimate.
  Mode main_mode(const ComplexVector& x) {
    std::map<Mode, double> energies;
    const auto add = [&](const Spectrum& h) {
      for (const Mode mode : grid_.modes())
        energies[{mode.n, std::abs(mode.m)}] +=
            FourierGrid::multiplicity(mode) * std::norm(h[grid_.index(mode)]);
    };
    for (Vector part : {Vector(x.real()), Vector(x.imag())}) {
      advance(part, 0);
      sum_heights(grid_, states_, film_, h_);
      add(h_);
      if (Estimator* estimator = chain_.estimator()) add(*estimator->height(estimator->memory()));
    }
    return std::ranges::max_element(energies, {}, [](const auto& entry) { return entry.second; })->first;
  }

 private:
  FourierGrid grid_;
  std::vector<ModalState> states_;
  Chain chain_;
  Hold to_update_, to_reading_;
  std::vector<Complex> film_;
  Spectrum h_;
  std::vector<double> heights_;
};

/// Returns the states that the loop can move, and adds the poles of the others to `fixed`.
std::vector<ModalState> states_in_loop(const ModalFilm& film, const ControllerModel& controller,
                                       const JetSize& jet_size, std::vector<LoopEigenvalue>& fixed) {
  constexpr double least_loop_gain = 1e-6;
  const JetShape shape(film.grid(), jet_size);
  const double gain = controller.typical_gain() * controller.actuators.count();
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

std::vector<LoopEigenvalue> sampled_loop_eigenvalues(const ModalFilm& film, const DesignedLaw& law,
                                                     const JetSize& jet_size, const Monitor& monitor) {
  const double interval = law.chain.timing.interval;
  std::vector<LoopEigenvalue> result;
  SampledLoop loop(states_in_loop(film, *law.controller, jet_size, result), law.chain);
  Random random(1);
  Vector start(loop.size());
  for (double& value : start) value = random.normal();

  // Many intervals at a time spread the multipliers out. If a crowd of them still hides the first, a longer
  // stride starts from the best guess.
  std::vector<RitzPair> pairs;
  long stride = 0;
  for (const double duration : {4.0, 16.0, 64.0}) {
    settle(loop, start, duration, interval, monitor);
    stride = settle(loop, start, duration, interval, monitor);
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
    const double growth = std::log(std::abs(pair.value)) / (static_cast<double>(stride) * interval);
    result.push_back({{growth, -loop.frequency(pair.vector)}, loop.main_mode(pair.vector)});
  }
  keep_least_damped(result, listed_multipliers);
  return result;
}

}  // namespace stillfilm
