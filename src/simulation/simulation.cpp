#include "simulation/simulation.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <numeric>

#include "simulation/diagnosis.hpp"

namespace stillfilm {
namespace {

constexpr int steps_between_resolution_checks = 5;

}  // namespace

ClosedLoopSimulation::ClosedLoopSimulation(const SimulationSetup& setup, const ChainDesign& chain)
    : plant_(setup.rig.plant),
      objective_(setup.rig.objective),
      warm_up_(chain.sensors.warm_up),
      chain_(chain),
      jets_(plant_, setup.rig.jets, setup.rig.jet_width),
      stepper_(plant_, {&jets_},
               {.tolerance = setup.tolerance, .often_free = setup.start < 0 || !chain_.has_law()}),
      clock_(setup.start, setup.rig.step),
      transform_(plant_.grid),
      amplitudes_(setup.rig.jets.size()),
      previous_(amplitudes_),
      trial_(amplitudes_),
      q_(plant_.grid.spectrum_size()) {
  if (setup.film) stepper_.set_film(setup.film->h, setup.film->q);
  schedule_first_reading();
}

void ClosedLoopSimulation::schedule_first_reading() {
  if (!sampled()) return;
  const double first = std::max(clock_.time(), -warm_up_);
  next_reading_ = std::lround(std::ceil(first / chain_.timing().tick() - 1e-8));
}

void ClosedLoopSimulation::respond(double time, Observation& film) {
  std::ranges::copy(chain_.respond(time, film), trial_.begin());
}

void ClosedLoopSimulation::take_due_reading() {
  if (!sampled() || !clock_.reached(reading_time())) return;
  respond(reading_time(), stepper_.observe());
  if (next_reading_ >= 0) amplitudes_ = trial_;
  law_has_acted_ = true;
  ++next_reading_;
}

void ClosedLoopSimulation::hold(std::span<const double> amplitudes) {
  if (chain_.has_law()) throw InputError("amplitudes can be set only in a simulation that has no law");
  if (amplitudes.size() != amplitudes_.size()) {
    throw InputError(fmt::format("{} amplitudes were given: there must be one for each of the {} actuators",
                                 amplitudes.size(), amplitudes_.size()));
  }
  for (const double a : amplitudes) {
    if (!std::isfinite(a)) throw InputError(fmt::format("an amplitude is {}: each must be finite", a));
  }
  chain_.actuators().apply(time(), amplitudes);
  std::ranges::copy(chain_.actuators().newest(), amplitudes_.begin());
}

void ClosedLoopSimulation::switch_on() {
  respond(clock_.time(), stepper_.observe());
  jets_.blow(trial_);
  // If the jump fails, the first step absorbs it.
  statistics_.residuals += stepper_.jump(time()).residuals;
  amplitudes_ = trial_;
  law_has_acted_ = true;
  film_cost_.reset();
}

// Sets the blowing at the end of a step.
void ClosedLoopSimulation::force(double dt) {
  if (continuous()) {
    respond(clock_.time_after_step(), stepper_.observe(dt));
  } else {
    // With this overshoot after each change, backward differences integrate held amplitudes exactly.
    const double ratio = stepper_.step_ratio(dt);
    for (int i = 0; i < trial_.size(); ++i) {
      trial_[i] = amplitudes_[i] + ratio / (1 + ratio) * (amplitudes_[i] - previous_[i]);
    }
  }
  jets_.blow(trial_);
}

double ClosedLoopSimulation::cost_rate() {
  if (!film_cost_) {
    if (objective_.counts_flux) stepper_.flux(q_);
    film_cost_ = objective_.film_cost(plant_.grid, stepper_.observe().height(), q_);
  }
  return *film_cost_ + objective_.effort_cost(amplitudes_);
}

void ClosedLoopSimulation::step() {
  if (continuous() && !law_has_acted_) switch_on();
  const bool costed = clock_.reached(0);
  const double rate_before = costed ? cost_rate() : 0;

  StepOutcome outcome;
  while (true) {
    force(clock_.step());
    outcome = stepper_.attempt(clock_.time_after_step(), clock_.step());
    statistics_.residuals += outcome.residuals;
    if (outcome.converged && !(continuous() && stepper_.zigzags())) break;
    if (!clock_.halve()) break;
    ++statistics_.halvings;
  }
  if (!outcome.converged || !intact(outcome.range)) {
    double largest = 0;
    for (const double a : amplitudes_) largest = std::max(largest, std::abs(a));
    const auto [low, high] = std::ranges::minmax(transform_.to_field(stepper_.observe().height()));
    throw Breakdown(explain_breakdown(plant_, time(),
                                      outcome.converged ? outcome.range : HeightRange{low, high}, largest));
  }

  stepper_.accept();
  if (continuous()) amplitudes_ = trial_;
  previous_ = amplitudes_;
  film_cost_.reset();
  if (costed) cost_ += clock_.step() * (rate_before + cost_rate()) / 2;
  clock_.tick();
  ++statistics_.steps;
  statistics_.narrow_steps += outcome.narrow ? 1 : 0;
}

void ClosedLoopSimulation::advance_to(double end, const Monitor& monitor) {
  if (!std::isfinite(end) || (end < clock_.time() && !clock_.same(end, clock_.time()))) {
    throw InputError(
        fmt::format("cannot advance to t = {}: it must not be before t = {}", end, clock_.time()));
  }
  while (clock_.time() != end) {
    take_due_reading();
    double stop = end;
    const auto stop_at = [&](double event) {
      if (event < stop && !clock_.reached(event) && !clock_.same(event, stop)) stop = event;
    };
    stop_at(0);
    if (sampled()) stop_at(reading_time());
    clock_.aim_at(stop);
    if (clock_.time() == stop) continue;

    step();
    if (statistics_.steps % steps_between_resolution_checks == 0) resolution_.measure(time(), stepper_);
    monitor.throw_if_stopped();
  }
  for (const std::string& warning : resolution_.news(2)) monitor.warn(warning);
}

Snapshot ClosedLoopSimulation::snapshot() {
  Snapshot now{.amplitudes = amplitudes_};
  try {
    take_due_reading();
    trial_ = amplitudes_;
    if (continuous()) respond(clock_.time(), stepper_.observe());
    now.amplitudes = trial_;
  } catch (const Breakdown&) {  // NOLINT(bugprone-empty-catch)
    // The film itself is sound, and the next step reports the law's fault.
  }
  const Spectrum& h = stepper_.observe().height();
  stepper_.flux(q_);

  now.h = transform_.to_field(h);
  now.q = transform_.to_field(q_);
  now.f = transform_.to_field(jets_.blow(now.amplitudes));
  for (double& value : now.h) value += 1;
  for (double& value : now.q) value += 2.0 / 3;

  const auto [low, high] = std::ranges::minmax(now.h);
  now.sample = {.t = clock_.time(),
                .rms = std::sqrt(objective_.square_error(plant_.grid, h)),
                .min_h = low,
                .max_h = high,
                .mean_h = 1 + h[0].real(),
                .injected = stepper_.injected(),
                .cost = cost_,
                .effort = std::sqrt(std::inner_product(now.amplitudes.begin(), now.amplitudes.end(),
                                                       now.amplitudes.begin(), 0.0) /
                                    trial_.size()),
                .estimation_error = chain_.estimation_error()};
  return now;
}

}  // namespace stillfilm
