#include "solvers/waves/find_wave.hpp"

#include <fmt/format.h>

#include <cmath>

#include "linalg/newton/continuation.hpp"
#include "physics/film_constants.hpp"
#include "physics/linear_model.hpp"
#include "solvers/stepping/stepper.hpp"

namespace stillfilm {
namespace {

constexpr double least_amplitude = 1e-6, rough_tolerance = 1e-8;
constexpr int most_settling_rounds = 10, most_branch_steps = 300;

double flat_growth(const LinearModel& model, double k) { return model.spectrum(k, 0)[0].real(); }

/// Returns false if the film breaks down.
bool run_freely(Stepper& stepper, double duration, double& speed, const Monitor& monitor) {
  for (double time = 0; time < duration;) {
    monitor.throw_if_stopped();
    const double dt = stepper.control().wanted();
    stepper.begin(time, dt);
    const StepOutcome outcome = stepper.solve();
    if (!outcome.converged || outcome.range.low < -0.95) {
      if (!stepper.control().shorten(dt)) return false;
    } else if (outcome.range.high > 10) {
      return false;
    } else if (stepper.accept()) {
      time += dt;
      speed = outcome.speed;
    }
  }
  return true;
}

/// Newton's method from a run, which goes on until the two agree.
std::optional<TravellingWave> settled_wave(const Plant& plant, const Monitor& monitor) {
  const FourierGrid& grid = plant.grid;
  Stepper stepper(plant, {}, {.accuracy = 0.03, .tolerance = 1});
  Spectrum h(grid.spectrum_size()), q = h;
  q[1] = 2.0 * (h[1] = 0.05);
  stepper.set_film(h, q);
  std::optional<TravellingWave> found;
  TravellingWave film{plant, 1, 0, std::vector(plant.layout().states(), h)};
  const auto distance_to = [&](const TravellingWave& wave) {
    return std::sqrt(grid.mean_square_difference(film.unknowns[0], wave.unknowns[0]) /
                     grid.mean_product(wave.unknowns[0], wave.unknowns[0]));
  };
  double distance = HUGE_VAL;
  for (int round = 0; round < most_settling_rounds; ++round) {
    if (!run_freely(stepper, std::max(100.0, 3 * grid.length()), film.speed, monitor)) break;
    for (int i = 0; Spectrum & field : film.unknowns) stepper.unknown(i++, field);
    film.centre();
    // A run may linger near an unstable wave, but it does not go on closing in.
    if (found && distance < 0.1 && distance_to(*found) < std::max(distance / 2, 0.01)) break;
    if (std::optional<TravellingWave> wave = solved_wave(film, rough_tolerance, monitor))
      found = std::move(wave);
    if (found) distance = distance_to(*found);
  }
  return found;
}

/// The flat film's own wave at the wavenumber k, with a small amplitude.
TravellingWave linear_wave(Plant plant, double k) {
  plant.grid = {{2 * pi / k}, plant.grid.nx(), 1};
  const Eigensystem mode = eigensystem(plant.linear()->mode(k, 0).a);
  TravellingWave wave{plant, 1, -mode.values[0].imag() / k,
                      std::vector(mode.values.size(), Spectrum(plant.grid.spectrum_size()))};
  for (int i = 0; i < mode.values.size(); ++i)
    wave.unknowns[i][1] = -1e-4 * mode.vectors(i, 0) / mode.vectors(0, 0);
  return wave;
}

TravellingWave wave_on_first_branch(const Plant& plant, const Monitor& monitor) {
  const double length = plant.grid.length(), neutral = 2 * pi / neutral_wavenumber(plant);
  const TravellingWave small = linear_wave(plant, 2 * pi / neutral);
  WaveEquations equations(small, BranchParameter::length);
  Vector x = equations.vector_of(small);
  const int first = equations.place(1);
  newton(with_condition(equations.function(), Vector::Unit(x.size(), first), x[first]), x, 1e-13, monitor);

  Continuation branch(equations.function(), x, -Vector::Unit(x.size(), first), rough_tolerance,
                      [&](const Vector& at) { equations.anchor_at(at); });
  TravellingWave wave = equations.wave_of(x);
  double shortest = neutral, longest = neutral;
  const bool beyond = length < neutral;
  const char* end = "ends";
  for (int step = 0; step < most_branch_steps && branch.advance(0.3); ++step) {
    monitor.throw_if_stopped();
    if (const auto there = branch.crossing(std::log(length), monitor)) {
      TravellingWave found = equations.wave_of(*there);
      found.plant = plant;
      if (found.odd_product(wave) > 0 && found.amplitude() > least_amplitude) return found;
    }
    const double reached = std::exp(branch.fold().value_or(branch.parameter()));
    shortest = std::min(shortest, reached);
    longest = std::max(longest, reached);
    const TravellingWave earlier = std::exchange(wave, equations.wave_of(branch.point()));
    const bool merged = wave.odd_product(earlier) <= 0;
    if (beyond && longest > 1.2 * neutral) break;
    if (!merged && wave.tails()[0] < 0.05 && wave.range().high < 20) continue;
    end = merged ? "joins a wave of twice the crests" : "grows too steep for grid.nx";
    break;
  }
  if (beyond)
    throw NoWave(fmt::format("a wave of length {:.5g} dies out, as only those longer than {:.5g} grow",
                             length, neutral));
  throw NoWave(
      fmt::format("a run settles on no wave of length {:.5g} under the {} model, and the branch of waves "
                  "that leaves the flat film holds only lengths from {:.5g} to {:.5g} before it {}",
                  length, name(plant.model), shortest, longest, end));
}

}  // namespace

double neutral_wavenumber(const Plant& plant) {
  const auto model = plant.linear();
  double low = 1e-3 * FilmConstants(plant.film).typical_wavenumber();
  if (flat_growth(*model, low) <= 0) throw NoWave("the flat film is stable, so no wave grows from it");
  double high = low;
  while (flat_growth(*model, high) > 0 && high < 1e3) low = std::exchange(high, 1.5 * high);
  for (int i = 0; i < 50; ++i) (flat_growth(*model, (low + high) / 2) > 0 ? low : high) = (low + high) / 2;
  return low;
}

std::optional<TravellingWave> solved_wave(const TravellingWave& guess, double tolerance,
                                          const Monitor& monitor) {
  WaveEquations equations(guess);
  Vector x = equations.vector_of(guess);
  equations.anchor_at(x);
  if (!newton(equations.function(), x, tolerance, monitor) && !(equations(x).norm() <= wave_tolerance))
    return std::nullopt;
  TravellingWave wave = equations.wave_of(x);
  wave.centre();
  return wave.amplitude() > least_amplitude ? std::optional(wave) : std::nullopt;
}

Plant period_of(const Plant& plant, int crests) {
  const FourierGrid& grid = plant.grid;
  if (2 * crests > grid.max_n())
    throw NoWave(fmt::format("grid.nx = {} cannot hold such a wave; it needs at least {}", grid.nx(),
                             4L * crests + 1));
  return {plant.model,
          plant.film,
          {{grid.length() / crests}, std::max(5, (grid.nx() + crests - 1) / crests), 1},
          plant.ny};
}

TravellingWave single_wave(const Plant& plant, const Monitor& monitor) {
  const std::optional<TravellingWave> settled =
      flat_growth(*plant.linear(), plant.grid.k(1)) > 0 ? settled_wave(plant, monitor) : std::nullopt;
  return settled ? *settled : wave_on_first_branch(plant, monitor);
}

TravellingWave repeated_wave(const TravellingWave& one, int crests, int nx, const Monitor& monitor) {
  const FourierGrid grid({crests * one.plant.grid.length()}, nx, 1);
  TravellingWave all = one;
  all.plant.grid = grid;
  all.crests = crests;
  for (int i = 0; Spectrum & field : all.unknowns) {
    field.assign(grid.spectrum_size(), 0);
    for (int n = 0; n * crests <= grid.max_n(); ++n)
      field[std::size_t{1} * n * crests] = one.plant.grid.coefficient(one.unknowns[i], {n, 0});
    ++i;
  }
  std::optional<TravellingWave> wave = solved_wave(all, wave_tolerance / 100, monitor);
  // A steep wave still aliases a little, so it feels the shift that centres it.
  if (wave && residual_of(*wave) > wave_tolerance) wave = solved_wave(*wave, wave_tolerance / 100, monitor);
  if (wave) return *wave;
  throw NoWave(
      fmt::format("Newton's method does not bring the residual down to {} on grid.nx = {}; try another grid",
                  wave_tolerance, nx));
}

TravellingWave find_wave(const Plant& plant, int crests, const Monitor& monitor) {
  return repeated_wave(single_wave(period_of(plant, crests), monitor), crests, plant.grid.nx(), monitor);
}

double residual_of(const TravellingWave& wave) {
  WaveEquations equations(wave);
  return equations(equations.vector_of(wave)).norm();
}

}  // namespace stillfilm
