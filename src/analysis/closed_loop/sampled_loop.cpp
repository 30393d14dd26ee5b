#include "analysis/closed_loop/sampled_loop.hpp"

#include <algorithm>
#include <map>

#include "core/random.hpp"
#include "linalg/krylov/arnoldi.hpp"
#include "linalg/low_rank/rightmost.hpp"
#include "physics/actuators/driven_mode.hpp"
#include "physics/actuators/jets.hpp"

namespace stillfilm {
namespace {

constexpr int listed_multipliers = 24;

ChainDesign linearised(ChainDesign chain, const Rig& rig) {
  chain.believed_delay = std::max(chain.believed_delay, commands_in_flight(chain.timing, rig.actuators));
  chain.clips = false;
  chain.dents = nullptr;
  chain.guard.reset();
  chain.setpoint = nullptr;
  chain.sensors.noise = 0;
  chain.sensors.remove_strays();
  return chain;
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

MovedStates::MovedStates(const ModalFilm& film, double typical_gain, const Rig& rig,
                         const SensorSettings& sensors) {
  constexpr double least_loop_gain = 1e-6;
  const std::vector<JetShape> shapes = shapes_of(film.grid(), rig.actuators);
  const double gain =
      typical_gain * rig.actuators.largest(&ActuatorGroup::strength) * static_cast<double>(rig.jets.size());
  // A mean thickness that air cannot move, or slopes cannot show, stays as it is. That is no wave.
  const bool leaves_mean = !rig.actuators.adds_liquid() || sensors.slope != 0;
  for (const Mode mode : half_plane(film.grid())) {
    const DrivenMode pumped = held_mode(film, mode, rig.actuators, shapes);
    const ComplexRow flux = pumped.c.row(static_cast<int>(Observable::q)) * pumped.block.vectors;
    const std::vector<ModalState> own = modal_states(mode, pumped);
    for (int p = mode == Mode{} && leaves_mean ? 1 : 0; p < std::ssize(own); ++p) {
      const ModalState& state = own[p];
      if (gain * state.strongest_input() * std::abs(state.height) > least_loop_gain * -state.pole.real()) {
        states.push_back(state);
        fluxes.push_back({mode, state.pole, state.input, flux[p]});
      } else {
        fixed.push_back({{state.pole.real(), -std::abs(state.pole.imag())}, {mode.n, std::abs(mode.m)}});
      }
    }
  }
  keep_least_damped(fixed, listed_multipliers);
}

SampledLoop::SampledLoop(std::vector<ModalState> film, const ChainDesign& chain, const Rig& rig)
    : grid_(chain.grid),
      states_(std::move(film)),
      chain_(linearised(chain, rig)),
      shares_(rig.jets.size()),
      flows_(shares_),
      felt_(grid_, rig.jets, rig.actuators, chain_.actuators().depth()),
      held_(grid_, states_, chain.timing, rig.actuators),
      film_(states_.size()),
      h_(grid_.spectrum_size()),
      heights_(chain_.sensors().count()) {
  for (long i = 0; double& share : shares_) share = rig.actuators.share(i++);
}

std::span<const double> SampledLoop::blown(int age) {
  std::ranges::transform(chain_.actuators().amplitudes(age), shares_, flows_.begin(), std::multiplies{});
  return flows_;
}

void SampledLoop::drop_readings(double share, std::uint64_t seed) {
  dropped_share_ = share;
  random_ = Random(3, seed);
}

void SampledLoop::advance(Vector& x, long intervals, bool acting) {
  const std::span<double> memory = std::span(x.data(), x.size()).subspan(2 * film_.size());
  for (Eigen::Index p = 0; p < film_.size(); ++p) film_[p] = {x[2 * p], x[2 * p + 1]};
  chain_.restore_state(memory);
  for (int age = 0; age < felt_.depth(); ++age) felt_.restore(age, blown(age));
  for (long i = 0; i < intervals; ++i) {
    sum_heights(grid_, states_, film_, h_);
    chain_.sensors().read(h_, 0, 0, heights_);
    for (double& height : heights_) {
      if (dropped_share_ > 0 && random_.uniform() < dropped_share_) height = NAN;
    }
    held_.before_update(film_, felt_);
    chain_.update({.readings = heights_}, acting);
    felt_.apply(blown(0));
    held_.after_update(film_, felt_);
  }
  chain_.save_state(memory);
  for (Eigen::Index p = 0; p < film_.size(); ++p) x.segment<2>(2 * p) << film_[p].real(), film_[p].imag();
}

double SampledLoop::frequency(const ComplexVector& x) {
  Vector real = x.real();
  Vector imaginary = x.imag();
  advance(real, 1);
  advance(imaginary, 1);
  const ComplexVector next = real.cast<Complex>() + imaginary_unit * imaginary;
  return std::abs(std::arg(x.dot(next))) / chain_.timing().interval;
}

Mode SampledLoop::main_mode(const ComplexVector& x) {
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
    if (const Spectrum* estimate = chain_.estimated_height()) add(*estimate);
  }
  return std::ranges::max_element(energies, {}, [](const auto& entry) { return entry.second; })->first;
}

std::vector<LoopEigenvalue> sampled_loop_eigenvalues(const ModalFilm& film, const ChainDesign& chain,
                                                     double typical_gain, const Rig& rig,
                                                     const Monitor& monitor) {
  const double interval = chain.timing.interval;
  MovedStates moved(film, typical_gain, rig, chain.sensors);
  std::vector<LoopEigenvalue> result = std::move(moved.fixed);
  SampledLoop loop(std::move(moved.states), chain, rig);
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
