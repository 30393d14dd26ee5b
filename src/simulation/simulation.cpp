#include "simulation/simulation.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "physics/actuators/schedule.hpp"
#include "simulation/diagnosis.hpp"

namespace stillfilm {
namespace {

constexpr int most_law_rounds = 20, most_solves = 6;

Rig on_plant(Rig rig, const Plant& plant) {
  rig.plant = plant;
  rig.objective.target = plant.grid.cut(rig.objective.target);
  return rig;
}

}  // namespace

ClosedLoopSimulation::ClosedLoopSimulation(const SimulationSetup& setup, const ChainDesign& chain)
    : plant_(setup.rig.plant.on(setup.rig.plant.grid.shared_by(setup.crew))),
      statistical_(setup.statistical),
      objective_(setup.rig.objective),
      prices_(setup.rig.prices()),
      measures_(setup.rig.measures()),
      schedule_(chain.schedule),
      warm_up_(chain.sensors.warm_up),
      guard_interval_(setup.rig.step),
      chain_(dithered(chain, setup.rig), setup.crew),
      pumps_(setup.rig.actuators, setup.rig.jets.size()),
      jets_(plant_.grid, setup.rig.jets, setup.rig.actuators),
      ends_(plant_.grid.topology().ends_of(on_plant(setup.rig, plant_))),
      draught_(setup.rig.draught.positions.empty()
                   ? nullptr
                   : std::make_unique<DraughtForcing>(plant_.grid, setup.rig.draught)),
      sides_(plant_),
      stepper_(plant_, terms(), ends_->stepping(setup.accuracy, setup.tolerance)),
      clock_(setup.start, std::min(setup.longest_step, ends_->longest_step(setup.accuracy))),
      transform_(plant_.grid),
      iteration_(static_cast<int>(setup.rig.jets.size())),
      commands_(setup.rig.jets.size()),
      asked_(commands_),
      slopes_(commands_),
      ramps_(commands_),
      answer_(commands_),
      trial_(commands_),
      q_(plant_.grid.spectrum_size()),
      field_(plant_.grid.own_field_size()) {
  if (setup.film) {
    std::vector<Spectrum> unknowns(setup.film->unknowns.size());
    for (std::size_t i = 0; i < unknowns.size(); ++i) unknowns[i] = grid().cut(setup.film->unknowns[i]);
    stepper_.set_film(grid().cut(setup.film->h), grid().cut(setup.film->q), unknowns);
  }
  const bool wall_jets =
      std::ranges::count(setup.rig.actuators.groups, Actuator::wall_jet, &ActuatorGroup::kind) > 0;
  for (const Scalar& scalar : setup.scalars)
    scalars_.emplace_back(scalar, plant_, wall_jets, setup.accuracy, stepper_);
  if (chain.dents) ends_->measure_from(*chain.dents, grid());
  stepper_.set_steering_law(
      {.has_corners = chain.actuators.bounded() || chain.guard || chain.opaque, .lag = pumps_.lag()});
  if (chain.opaque && !sampled()) scout_.emplace(plant_, commands_.size(), setup.rig.step);
  if (setup.rig.dither > 0 && !sampled() && !scout_) dither_interval_ = setup.rig.timing().interval;
  schedule_first_reading();
}

std::vector<Forcing*> ClosedLoopSimulation::terms() {
  std::vector<Forcing*> all = ends_->terms();
  if (draught_) all.push_back(draught_.get());
  if (plant_.grid.mirrored()) all.push_back(&sides_);
  return all;
}

void ClosedLoopSimulation::schedule_first_reading() {
  if (!sampled()) return;
  const double first = std::max(clock_.time(), -warm_up_);
  next_reading_ = chain_.timing().busy_tick(std::lround(std::ceil(first / chain_.timing().tick() - 1e-8)));
}

double ClosedLoopSimulation::update_time() const {
  const Timing& timing = chain_.timing();
  const long wait =
      (timing.ticks_per_interval - next_reading_ % timing.ticks_per_interval) % timing.ticks_per_interval;
  return static_cast<double>(next_reading_ + wait) * timing.tick();
}

double ClosedLoopSimulation::next_dither() const {
  return dither_interval_ * (Dither::number_at(time(), dither_interval_) + 1);
}

void ClosedLoopSimulation::respond(double time, Observation& film) {
  std::ranges::copy(chain_.respond(time, film, pumps_.flows()), answer_.begin());
}

// The law's answer to the film at the end of the step and to these flows, and the flows that it leads to.
void ClosedLoopSimulation::answer_trial(double until, std::span<const double> flows) {
  std::ranges::copy(chain_.respond(std::min(until, last_moment_), stepper_.trial(), flows), answer_.begin());
  pumps_.follow(until - time(), answer_, trial_);
}

// Between its rows the pumps follow a schedule by themselves.
void ClosedLoopSimulation::follow_schedule() {
  read_schedule(*schedule_, time(), asked_, slopes_);
  if (!std::exchange(law_has_acted_, true) || has_corner_at(*schedule_, time())) return guard_held();
  if (chain_.guard() || sampled()) return;
  commands_ = asked_;
  ramps_ = slopes_;
}

void ClosedLoopSimulation::take_due_orders() {
  pumps_.deliver(time());
  if (schedule_ && clock_.reached(0)) follow_schedule();
  if (!sampled() || !clock_.reached(reading_time())) return;
  if (chain_.has_law()) {
    respond(reading_time(), stepper_.observe());
    if (next_reading_ >= 0) pumps_.order(time(), commands_ = answer_, ramps_);
  } else {
    guard_held();
  }
  law_has_acted_ = true;
  next_reading_ = chain_.timing().busy_tick(next_reading_ + 1);
}

void ClosedLoopSimulation::hold(std::span<const double> amplitudes) {
  if (is_commanded()) throw InputError("amplitudes can be set only in a simulation that has no law");
  if (amplitudes.size() != commands_.size()) {
    throw InputError(fmt::format("{} amplitudes were given: there must be one for each of the {} actuators",
                                 amplitudes.size(), commands_.size()));
  }
  for (const double a : amplitudes) {
    if (!std::isfinite(a)) throw InputError(fmt::format("an amplitude is {}: each must be finite", a));
  }
  std::ranges::copy(amplitudes, asked_.begin());
  guard_held();
}

void ClosedLoopSimulation::guard_held() {
  std::ranges::copy(chain_.impose({time(), &stepper_.observe()}, asked_), commands_.begin());
  for (std::size_t i = 0; i < ramps_.size(); ++i)
    ramps_[i] = std::abs(commands_[i] - asked_[i]) <= 1e-12 * std::abs(asked_[i]) ? slopes_[i] : 0;
  pumps_.order(time(), commands_, ramps_);
}

// Every input, since the film of another run may bring its own along.
void ClosedLoopSimulation::hold_flows() {
  for (int input = 0; input < std::ssize(plant_.inputs); ++input) {
    if (continuous() || pumps_.resting() || !jets_.drives(input))
      stepper_.hold(jets_.spread(pumps_.flows(), input), input);
  }
  if (draught_ || (!continuous() && !pumps_.resting())) stepper_.control().wake();
}

void ClosedLoopSimulation::begin_step(double dt) {
  if (!continuous() && !pumps_.resting()) {
    for (int order = 0; const std::vector<double>& coefficients : pumps_.plan(dt)) {
      for (int input = 0; input < std::ssize(plant_.inputs); ++input) {
        if (jets_.drives(input)) stepper_.prescribe(order, jets_.spread(coefficients, input), input);
      }
      ++order;
    }
  }
  stepper_.begin(time(), dt);
}

// The cost of commands that are held, or follow a straight line.
double ClosedLoopSimulation::held_effort(double dt) {
  for (std::size_t i = 0; i < trial_.size(); ++i) trial_[i] = commands_[i] + ramps_[i] * dt / 2;
  return dt *
         (objective_.effort_cost(trial_, prices_) + objective_.effort_cost(ramps_, prices_) * dt * dt / 12);
}

void ClosedLoopSimulation::switch_on(double moment) {
  respond(moment, stepper_.observe());
  pumps_.command(commands_ = answer_);
  hold_flows();
  stepper_.control().wake();
  law_has_acted_ = true;
  gauge_.reset();
}

// After a jump the law starts afresh, as it did at t = 0.
void ClosedLoopSimulation::follow_jump() {
  double after = scout_ ? scout_->jump_at(chain_, time(), stepper_.observe()).value_or(NAN) : NAN;
  if (dither_interval_ > 0 && clock_.same(time(), next_dither() - dither_interval_)) after = time();
  if (std::isnan(after)) return;
  switch_on(after);
  pumps_.forget_steps();
  if (pumps_.lag() > 0) stepper_.control().restart();
  earlier_step_ = 0;
}

double ClosedLoopSimulation::end_of_step(double stop, double longest) {
  const double until = clock_.next(stop, std::min(longest, stepper_.control().wanted()));
  if (dither_interval_ > 0) last_moment_ = next_dither() - 1e-6 * dither_interval_;
  if (!scout_ || !continuous()) return until;
  const LawScout::Reach reach = scout_->look_ahead(chain_, time(), until, stepper_.observe());
  last_moment_ = reach.last_moment;
  return reach.until;
}

// Makes the amplitudes at the end of the step the law's answer to the film there. Returns false if it cannot.
bool ClosedLoopSimulation::settle_law(double time, double slack) {
  const double tolerance =
      slack * std::min(stepper_.settings().tolerance, 0.01 * stepper_.settings().accuracy);
  answer_trial(time, trial_);
  iteration_.start(trial_);
  for (int round = 0; round < most_law_rounds; ++round) {
    for (int input = 0; input < std::ssize(plant_.inputs); ++input) {
      if (jets_.drives(input)) stepper_.steer(jets_.spread(iteration_.amplitudes(), input), input);
    }
    answer_trial(time, iteration_.amplitudes());
    const double mismatch = iteration_.mismatch(trial_);
    if (const auto gain = iteration_.loop_gain()) stepper_.set_loop_gain(*gain);
    if (mismatch < tolerance && round > 0) return true;
    iteration_.improve();
  }
  return false;
}

const FilmGauge& ClosedLoopSimulation::gauge(bool with_cost) {
  if (gauge_ && (gauge_->cost || !with_cost)) return *gauge_;
  return gauge_.emplace(ends_->measure(stepper_, with_cost));
}

double ClosedLoopSimulation::cost_rate() {
  return gauge(true).cost.value_or(0) + (continuous() ? objective_.effort_cost(commands_, prices_) : 0);
}

HeightRange ClosedLoopSimulation::range_of(const Field& values) const {
  if (values.empty()) return HeightRange{HUGE_VAL, -HUGE_VAL}.over(grid().crew());
  const auto [low, high] = std::ranges::minmax(values);
  return HeightRange{low, high}.over(grid().crew());
}

HeightRange ClosedLoopSimulation::range_of(Observation& film) {
  transform_.to_field(film.height(), field_);
  return range_of(field_);
}

void ClosedLoopSimulation::break_down(Observation& film) {
  const std::vector<double>& flows = pumps_.flows();
  long strongest = 0;
  for (long i = 0; i < std::ssize(flows); ++i) {
    if (std::abs(flows[i]) * prices_[i] > std::abs(flows[strongest]) * prices_[strongest]) strongest = i;
  }
  Transform whole(grid().whole());
  const Field h = whole.to_field(grid().gathered(film.height()));
  const Field f = whole.to_field(grid().gathered(jets_.spread(pumps_.flows())));
  throw Breakdown(
      explain_breakdown(plant_.on(grid().whole()),
                        {time(), h, f, std::abs(flows[strongest]), measures_[strongest], bool(draught_)},
                        chain_.guard(), ends_->way_to_smaller_waves()));
}

// A reading that falls inside a step is taken from a side step, which is then thrown away. To land on it
// would cut slivers off the steps, and the error control would take long to recover from each. Returns how
// many readings the law's sensors took, or nothing if a shorter step should be tried.
std::optional<int> ClosedLoopSimulation::glimpse(double until, const Onlooker& onlooker) {
  int readings = 0;
  for (double seen = time();;) {
    const double own = sampled() && readings == 0 ? reading_time() : HUGE_VAL;
    const double other = onlooker.next_glimpse ? onlooker.next_glimpse(seen) : HUGE_VAL;
    seen = std::min(own, other);
    if (seen > until || clock_.same(until, seen)) return readings;
    if (clock_.same(seen, own)) seen = own;
    begin_step(seen - time());
    const StepOutcome outcome = stepper_.solve();
    statistics_.residuals += outcome.residuals;
    if (!outcome.converged && stepper_.control().shorten(until - time())) return std::nullopt;
    if (clock_.same(seen, other)) onlooker.glimpse(seen, stepper_.trial());
    if (seen != own) continue;
    chain_.respond(own, stepper_.trial(), {});
    ++readings;
  }
}

// Returns false if a shorter step should be tried.
bool ClosedLoopSimulation::attempt(double until) {
  const double dt = until - time();
  begin_step(dt);
  if (continuous()) pumps_.extrapolate(dt, trial_);
  if (continuous() && stepper_.foresee()) settle_law(until, 100);
  StepOutcome outcome;
  for (int round = 0; round < most_solves; ++round) {
    outcome = stepper_.solve();
    // The range is that of the mean over the step, and a thin film may be much thinner at its end.
    if (outcome.converged && outcome.range.low < -0.6) outcome.range.include(range_of(stepper_.trial()));
    statistics_.residuals += outcome.residuals;
    if (!outcome.converged || !intact(outcome.range)) {
      if (stepper_.control().shorten(dt)) return false;
      break_down(outcome.converged ? stepper_.trial() : stepper_.observe());
    }
    if (!continuous()) break;
    // A law that switches may have no such amplitudes, however short the step.
    if (!settle_law(until, 1) && dt > 0.01 && stepper_.control().shorten(dt)) return false;
    if (!stepper_.steered_far()) break;
  }
  if (scout_ && continuous() &&
      scout_->passes_over(chain_, time(), last_moment_, stepper_.observe(), stepper_.trial()) &&
      stepper_.control().shorten(dt))
    return false;
  if (!stepper_.accept()) return false;
  statistics_.narrow_steps += outcome.narrow ? 1 : 0;
  return true;
}

void ClosedLoopSimulation::step(double stop, const Onlooker& onlooker) {
  if (continuous() && !law_has_acted_) switch_on(time());
  if (continuous()) follow_jump();
  if (!continuous()) hold_flows();
  double longest = watched() ? guard_interval_ / 1.1 : HUGE_VAL;
  for (const CarriedScalar& scalar : scalars_) longest = std::min(longest, scalar.longest_step());
  const bool costed = clock_.reached(0);
  const double before = costed ? cost_rate() : 0, outlet_before = gauge().outlet_square;
  double until = 0;
  std::optional<int> readings;
  for (;; ++statistics_.halvings) {
    until = end_of_step(stop, longest);
    readings = glimpse(until, onlooker);
    if (readings && attempt(until)) break;
  }
  for (CarriedScalar& scalar : scalars_) scalar.follow(stepper_, until - time());
  if (readings == 1) {
    next_reading_ = chain_.timing().busy_tick(next_reading_ + 1);
    law_has_acted_ = true;
    ++statistics_.steps;
  }
  if (continuous()) {
    commands_ = answer_;
    pumps_.accept(until - time(), answer_, trial_);
  } else if (costed || any_blow(commands_) || !pumps_.resting()) {
    pumps_.relax(until - time());
  }
  gauge_.reset();
  outlet_integral_ += (until - time()) * (outlet_before + gauge().outlet_square) / 2;
  if (costed) {
    // The parabola through the last three rates, and held amplitudes exactly.
    const double dt = until - time(), after = cost_rate();
    const bool bends = earlier_step_ > dt / 4;
    const double bend =
        bends ? ((after - before) / dt - (before - earlier_rate_) / earlier_step_) / (dt + earlier_step_) : 0;
    cost_ +=
        dt * std::max(0.0, (before + after) / 2 - bend * dt * dt / 6) + (continuous() ? 0 : held_effort(dt));
    earlier_step_ = dt;
    earlier_rate_ = before;
  }
  clock_.set(until);
  ++statistics_.steps;
}

double ClosedLoopSimulation::next_stop(double end) {
  double stop = end;
  const auto stop_at = [&](double event) {
    if (event < stop && !clock_.reached(event) && !clock_.same(event, stop)) stop = event;
  };
  stop_at(0);
  stop_at(sampled() ? update_time() : time() + pumps_.catching_up());
  stop_at(pumps_.next_delivery());
  if (dither_interval_ > 0 && continuous()) stop_at(next_dither());
  if (schedule_) stop_at(next_corner(*schedule_, time()));
  if (draught_) stop_at(next_corner(draught_->schedule(), time()));
  return stop;
}

void ClosedLoopSimulation::advance_to(double end, const Monitor& monitor, const Onlooker& onlooker) {
  if (!std::isfinite(end) || (end < clock_.time() && !clock_.same(end, clock_.time()))) {
    throw InputError(
        fmt::format("cannot advance to t = {}: it must not be before t = {}", end, clock_.time()));
  }
  const bool was_accurate = accurate();
  while (clock_.time() != end) {
    take_due_orders();
    // Amplitudes from outside may be held for any time, so the guard looks at them again in each short step.
    if (watched()) guard_held();
    const double stop = next_stop(end);
    if (clock_.reached(stop)) {
      clock_.set(stop);
      continue;
    }
    const double began = time();
    step(stop, onlooker);
    resolution_.after_step(began, time(), statistics_.steps, stepper_);
    if (onlooker.after_step) onlooker.after_step();
    if (grid().crew().any(monitor.stop_requested())) throw Interrupted();
  }
  if (was_accurate && !accurate())
    monitor.warn(fmt::format("from t = {:.6g} on, {}", time(),
                             explain_step_error(step_error(), stepper_.settings().accuracy)));
  for (const std::string& warning : resolution_.news(2)) monitor.warn(warning);
}

std::span<const double> ClosedLoopSimulation::commands() {
  take_due_orders();
  if (!continuous()) return commands_;
  respond(time(), stepper_.observe());
  return answer_;
}

}  // namespace stillfilm
