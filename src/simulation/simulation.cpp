#include "simulation/simulation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "case/layout.hpp"
#include "physics/initial_film.hpp"
#include "simulation/diagnosis.hpp"
#include "simulation/simulation_implementation.hpp"

namespace stillfilm {
namespace {

constexpr int steps_between_resolution_checks = 10;

double sum_of_squares(const std::vector<double>& a) {
  return std::inner_product(a.begin(), a.end(), a.begin(), 0.0);
}

}  // namespace

ClosedLoopSimulation::Implementation::Implementation(const Case& c, std::unique_ptr<Feedback> feedback)
    : stepper(c),
      clock(c.simulation.start, c.simulation.dt),
      case_(c),
      grid_(c),
      feedback_(std::move(feedback)),
      actuators_(grid_, actuator_positions(c), c.actuators.width),
      transform_(grid_),
      amplitudes_(actuators_.count()),
      previous_(amplitudes_),
      trial_(amplitudes_),
      f_(grid_.spectrum_size()),
      q_(f_) {
  if (c.initial.from.empty()) {
    const FilmSpectra film = initial_film(c.initial, grid_);
    stepper.set_film(film.h, film.q);
  }
  schedule_first_reading();
}

void ClosedLoopSimulation::Implementation::schedule_first_reading() {
  if (!sampled()) return;
  const double first = std::max(clock.time(), -feedback_->warm_up());
  next_reading_ = std::lround(std::ceil(first / feedback_->interval() - 1e-8));
}

void ClosedLoopSimulation::Implementation::limit(double time, std::vector<double>& amplitudes) const {
  for (double& a : amplitudes) {
    if (!std::isfinite(a)) {
      throw Breakdown(
          fmt::format("The law gave an amplitude of {} at t = {:.6g}. It must be finite.", a, time));
    }
    if (case_.actuators.limit) a = std::clamp(a, -*case_.actuators.limit, *case_.actuators.limit);
  }
}

void ClosedLoopSimulation::Implementation::respond(double time, Observation& film,
                                                   std::vector<double>& amplitudes) {
  feedback_->respond(time, film, amplitudes);
  limit(time, amplitudes);
}

void ClosedLoopSimulation::Implementation::take_due_reading() {
  if (!sampled() || !clock.reached(reading_time())) return;
  respond(reading_time(), stepper.observe(), trial_);
  if (next_reading_ >= 0) amplitudes_ = trial_;
  has_read_ = true;
  ++next_reading_;
}

void ClosedLoopSimulation::Implementation::hold(std::span<const double> amplitudes) {
  if (feedback_) throw InputError("amplitudes can be set only in a simulation that has no law");
  if (amplitudes.size() != amplitudes_.size()) {
    throw InputError(fmt::format("{} amplitudes were given: there must be one for each of the {} actuators",
                                 amplitudes.size(), amplitudes_.size()));
  }
  for (const double a : amplitudes) {
    if (!std::isfinite(a)) throw InputError(fmt::format("an amplitude is {}: each must be finite", a));
  }
  std::ranges::copy(amplitudes, amplitudes_.begin());
  limit(clock.time(), amplitudes_);
}

void ClosedLoopSimulation::Implementation::switch_on() {
  respond(clock.time(), stepper.observe(), trial_);
  actuators_.force(trial_, f_);
  // If the jump fails, the first step absorbs it.
  statistics.residuals += stepper.jump(f_).residuals;
  amplitudes_ = trial_;
  switched_on_ = true;
  film_cost_.reset();
}

// Sets the blowing at the end of a step.
void ClosedLoopSimulation::Implementation::force(double dt) {
  if (continuous()) {
    respond(clock.time_after_step(), stepper.observe(dt), trial_);
  } else {
    // With this overshoot after each change, backward differences integrate held amplitudes exactly.
    const double ratio = stepper.step_ratio(dt);
    for (int i = 0; i < trial_.size(); ++i) {
      trial_[i] = amplitudes_[i] + ratio / (1 + ratio) * (amplitudes_[i] - previous_[i]);
    }
  }
  if (sum_of_squares(trial_) > 0) {
    actuators_.force(trial_, f_);
  } else {
    std::ranges::fill(f_, 0);
  }
}

double ClosedLoopSimulation::Implementation::cost_of_film() {
  if (film_cost_) return *film_cost_;
  const Spectrum& h = stepper.observe().height();
  double mean_square = grid_.mean_product(h, h);
  if (case_.control.model == Model::weighted_residual) {
    stepper.flux(q_);
    mean_square += grid_.mean_product(q_, q_);
  }
  return film_cost_.emplace(case_.control.weight * grid_.area() * mean_square);
}

double ClosedLoopSimulation::Implementation::cost_of(const std::vector<double>& amplitudes) const {
  return (1 - case_.control.weight) * sum_of_squares(amplitudes);
}

void ClosedLoopSimulation::Implementation::step() {
  if (continuous() && !switched_on_) switch_on();
  const bool costed = clock.reached(0);
  const double rate_before = costed ? cost_of_film() + cost_of(amplitudes_) : 0;

  StepOutcome outcome;
  while (true) {
    force(clock.step());
    outcome = stepper.attempt(clock.step(), f_);
    statistics.residuals += outcome.residuals;
    if (outcome.converged && !(continuous() && stepper.zigzags())) break;
    if (!clock.halve()) break;
    ++statistics.halvings;
  }
  if (!outcome.converged || !intact(outcome.range)) {
    double largest = 0;
    for (const double a : amplitudes_) largest = std::max(largest, std::abs(a));
    throw Breakdown(
        explain_breakdown(case_, clock.time(), outcome.converged ? outcome.range : height_range(), largest));
  }

  stepper.accept();
  if (continuous()) amplitudes_ = trial_;
  previous_ = amplitudes_;
  film_cost_.reset();
  if (costed) cost_ += clock.step() * (rate_before + cost_of_film() + cost_of(amplitudes_)) / 2;
  clock.tick();
  ++statistics.steps;
}

HeightRange ClosedLoopSimulation::Implementation::height_range() {
  const auto [low, high] = std::ranges::minmax(transform_.to_field(stepper.observe().height()));
  return {low, high};
}

void ClosedLoopSimulation::Implementation::advance_to(double end, const Monitor& monitor) {
  if (!std::isfinite(end) || (end < clock.time() && !clock.same(end, clock.time()))) {
    throw InputError(
        fmt::format("cannot advance to t = {}: it must not be before t = {}", end, clock.time()));
  }
  while (clock.time() != end) {
    take_due_reading();
    double stop = end;
    const auto stop_at = [&](double event) {
      if (event < stop && !clock.reached(event) && !clock.same(event, stop)) stop = event;
    };
    stop_at(0);
    if (sampled()) stop_at(reading_time());
    clock.aim_at(stop);
    if (clock.time() == stop) continue;

    step();
    if (!warned_ && statistics.steps % steps_between_resolution_checks == 0) {
      const auto warning = resolution_warning(case_, clock.time(), stepper);
      warned_ = warning.has_value();
      if (warning) monitor.warn(*warning);
    }
    monitor.throw_if_stopped();
  }
}

Snapshot ClosedLoopSimulation::Implementation::snapshot() {
  Snapshot now{.amplitudes = amplitudes_};
  try {
    take_due_reading();
    trial_ = amplitudes_;
    if (continuous()) respond(clock.time(), stepper.observe(), trial_);
    now.amplitudes = trial_;
  } catch (const Breakdown&) {  // NOLINT(bugprone-empty-catch)
    // The film itself is sound, and the next step reports the law's fault.
  }
  const Spectrum& h = stepper.observe().height();
  stepper.flux(q_);
  actuators_.force(now.amplitudes, f_);
  now.h = transform_.to_field(h);
  now.q = transform_.to_field(q_);
  now.f = transform_.to_field(f_);
  for (double& value : now.h) value += 1;
  for (double& value : now.q) value += 2.0 / 3;

  const auto [low, high] = std::ranges::minmax(now.h);
  now.sample = {.t = clock.time(),
                .rms = std::sqrt(grid_.mean_product(h, h)),
                .min_h = low,
                .max_h = high,
                .mean_h = 1 + h[0].real(),
                .injected = stepper.injected(),
                .cost = cost_,
                .effort = std::sqrt(sum_of_squares(now.amplitudes) / std::max(1, actuators_.count())),
                .estimation_error = feedback_ ? feedback_->estimation_error() : std::nullopt};
  return now;
}

ClosedLoopSimulation::ClosedLoopSimulation(const Case& c, std::unique_ptr<Feedback> feedback)
    : implementation_(std::make_unique<Implementation>(c, std::move(feedback))) {}
ClosedLoopSimulation::~ClosedLoopSimulation() = default;

double ClosedLoopSimulation::time() const { return implementation_->clock.time(); }
void ClosedLoopSimulation::advance_to(double end, const Monitor& monitor) {
  implementation_->advance_to(end, monitor);
}
void ClosedLoopSimulation::hold(std::span<const double> amplitudes) { implementation_->hold(amplitudes); }
Snapshot ClosedLoopSimulation::snapshot() { return implementation_->snapshot(); }
Observation& ClosedLoopSimulation::observation() { return implementation_->stepper.observe(); }
SolverStatistics ClosedLoopSimulation::statistics() const { return implementation_->statistics; }

}  // namespace stillfilm
