#include "control/chain.hpp"

#include <fmt/format.h>
#include <algorithm>
#include <bit>

#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

// A round time ends in zero bits, which are moved to the top so that seeds and times cannot cancel.
std::uint64_t stream_at(double time) { return std::rotl(std::bit_cast<std::uint64_t>(time), 32); }

// A checkpoint holds only finite numbers.
constexpr double stored_dropout = -1e300;

}  // namespace

ChainDesign dithered(ChainDesign chain, const Rig& rig) {
  if (rig.dither == 0) return chain;
  chain.dither = {rig.equivalents(), rig.timing().interval};
  for (double& rms : chain.dither.rms) rms = rig.dither * std::abs(rms);
  if (!chain.links) chain.timing = {chain.dither.interval};
  return chain;
}

Chain::Chain(const ChainDesign& design, const Crew& crew)
    : grid_(design.grid.shared_by(crew)),
      timing_(design.timing),
      remembered_(std::max(timing_.delayed_updates(), design.believed_delay)),
      reads_sensors_(design.reads_sensors),
      clips_(design.clips),
      sensors_(grid_, design.sensors),
      links_(design.links ? design.links(grid_) : Links{}),
      actuators_(design.believed_grid.value_or(design.grid), design.jets, design.actuators, remembered_),
      dither_(design.dither),
      guard_(design.guard),
      setpoint_(design.setpoint),
      dents_(design.dents ? Dents{design.dents->at_sensors, design.dents->at_jets, design.dents->trim}
                          : Dents{}),
      watched_(grid_, guard_ && !estimator() ? design.jets : std::vector<Point>()),
      readings_(sensors_.count()),
      in_transit_((timing_.delayed_updates() + 1) * sensors_.count()),
      commands_(design.jets.size()),
      completed_(readings_),
      under_jets_(commands_),
      estimates_on_grid_(estimator() && design.believed_grid.value_or(design.grid) == design.grid) {
  reset();
}

// Readings are numbered by the update that receives them.
std::span<double> Chain::in_transit(long number) {
  const long slots = timing_.delayed_updates() + 1;
  return std::span(in_transit_)
      .subspan((number % slots + slots) % slots * sensors_.count(), sensors_.count());
}

std::span<const double> Chain::read(double time, Observation& film) {
  sensors_.read(film.height(), time, stream_at(time), readings_);
  return readings_;
}

// Stored runs fix how the noise of a reading is named.
std::uint64_t Chain::noise_stream(double time, const Timing& timing) const {
  const long tick = std::lround(time / timing.tick());
  const double exact = static_cast<double>(tick) * timing.tick();
  if (std::abs(time - exact) > 1e-6 * timing.tick()) return stream_at(time);
  const long arrival = tick + std::lround(timing.delay / timing.tick());
  const bool numbered = estimator() && arrival % timing.ticks_per_interval == 0;
  return numbered ? arrival / timing.ticks_per_interval : stream_at(exact);
}

std::span<const double> Chain::respond(double time, Observation& film, std::span<const double> flows) {
  if (!timing_.sampled())
    return update({time, &film, reads_sensors_ ? read(time, film) : readings_, {}, flows}, true);
  const long tick = std::lround(time / timing_.tick());
  const long arrival = tick + std::lround(timing_.delay / timing_.tick());
  if (reads_sensors_ && arrival % timing_.ticks_per_interval == 0)
    sensors_.read(film.height(), time, noise_stream(time, timing_),
                  in_transit(arrival / timing_.ticks_per_interval));
  if (tick % timing_.ticks_per_interval != 0) return actuators_.newest();
  update({time, &film, in_transit(tick / timing_.ticks_per_interval), {}, flows}, tick >= 0);
  if (const Spectrum* estimated = estimates_on_grid_ ? estimator()->height(present_) : nullptr)
    error_ = std::sqrt(grid_.mean_square_difference(film.height(), grid_.own_part(*estimated)));
  return actuators_.newest();
}

void Chain::ease_in(double time, std::vector<double> Setpoint::*bias, std::span<double> values) const {
  for (std::size_t i = 0; setpoint_ && i < ((*setpoint_).*bias).size(); ++i)
    values[i] += Setpoint::share_at(time) * ((*setpoint_).*bias)[i];
}

// A reading that is just what was expected corrects nothing, which is how the estimator skips it.
std::span<const double> Chain::completed(double time, std::span<const double> readings) {
  const auto missing = [](double height) { return std::isnan(height); };
  const std::vector<int>& dead = sensors_.dead();
  if (dead.empty() && dents_.at_sensors.empty() && std::ranges::none_of(readings, missing)) return readings;
  std::ranges::fill(completed_, 1);
  if (estimator()) estimator()->expect(completed_);
  ease_in(time, &Setpoint::expected_bias, completed_);
  for (int i = 0; i < std::ssize(readings); ++i) {
    if (!missing(readings[i]) && std::ranges::count(dead, i) == 0) {
      completed_[i] = readings[i] - (dents_.at_sensors.empty() ? 0 : dents_.at_sensors[i]);
    } else if (estimator()) {
      estimator()->miss(i);
    }
  }
  return completed_;
}

// An estimator must be told what the pumps can do, so its commands keep to their rates too.
void Chain::admit(double time, bool acting) {
  for (const double a : commands_) {
    if (!std::isfinite(a))
      throw Breakdown(
          fmt::format("The law gave an amplitude of {} at t = {:.6g}. It must be finite.", a, time));
  }
  if (!clips_) return;
  if (acting && estimator()) actuators_.pace(timing_.interval, commands_);
  actuators_.clip(commands_);
}

std::span<const double> Chain::act(const Evidence& evidence, bool guarded) {
  if (guarded) dither_.add(evidence.time, sensors_.seed(), commands_);
  admit(evidence.time, guarded);
  if (guard_ && guarded) {
    if (estimator()) {
      estimator()->under_jets(under_jets_);
      ease_in(evidence.time, &Setpoint::watched_bias, under_jets_);
      for (std::size_t i = 0; i < dents_.at_jets.size(); ++i) under_jets_[i] += dents_.at_jets[i];
    } else {
      watched_.sample(evidence.film->height(), under_jets_);
    }
    guard_->apply(under_jets_, commands_);
    admit(evidence.time, guarded);
  }
  actuators_.apply(commands_);
  if (estimator()) estimator()->advance(actuators_);
  return actuators_.newest();
}

std::span<const double> Chain::update(Evidence evidence, bool acting) {
  evidence.readings = completed(evidence.time, evidence.readings);
  if (estimator()) evidence.estimate = present_ = estimator()->correct(evidence.readings, actuators_);
  std::ranges::fill(commands_, 0);
  if (acting) links_.law(evidence, commands_);
  // Unlike processors round differently, and nothing else would keep their copies of a law together.
  if (acting) grid_.crew().broadcast(std::span(commands_));
  if (acting) ease_in(evidence.time, &Setpoint::bias, commands_);
  for (std::size_t i = 0; acting && i < dents_.trim.size(); ++i) commands_[i] += dents_.trim[i];
  return act(evidence, acting);
}

std::span<const double> Chain::impose(const Evidence& evidence, std::span<const double> commands) {
  std::ranges::copy(commands, commands_.begin());
  return act(evidence, true);
}

std::span<double> Chain::estimate() const {
  const std::span<Complex> values = estimator() ? estimator()->memory() : std::span<Complex>();
  return {reinterpret_cast<double*>(values.data()), 2 * values.size()};
}

std::size_t Chain::state_size() const { return estimate().size() + remembered_ * commands_.size(); }

void Chain::save_state(std::span<double> state) const {
  auto next = std::ranges::copy(estimate(), state.begin()).out;
  for (int age = remembered_ - 1; age >= 0; --age)
    next = std::ranges::copy(actuators_.amplitudes(age), next).out;
}

void Chain::restore_state(std::span<const double> state) {
  std::ranges::copy(state.first(estimate().size()), estimate().begin());
  for (int i = 0; i < remembered_; ++i) {
    actuators_.restore(remembered_ - 1 - i,
                       state.subspan(estimate().size() + i * commands_.size(), commands_.size()));
  }
}

std::vector<double> Chain::memory() const {
  std::vector<double> memory(state_size());
  if (memory.empty()) return memory;
  save_state(memory);
  if (timing_.delay > 0) {
    std::ranges::replace_copy_if(
        in_transit_, std::back_inserter(memory), [](double h) { return std::isnan(h); }, stored_dropout);
  }
  memory.insert(memory.end(), actuators_.newest().begin(), actuators_.newest().end());
  memory.push_back(error_);
  return memory;
}

void Chain::restore(std::span<const double> memory) {
  if (memory.size() != this->memory().size())
    throw InputError("the stored estimate does not fit this case's estimator");
  if (memory.empty()) return;
  restore_state(memory);
  if (timing_.delay > 0)
    std::ranges::replace_copy(memory.subspan(state_size(), in_transit_.size()), in_transit_.begin(),
                              stored_dropout, double{NAN});
  actuators_.restore(0, memory.last(commands_.size() + 1).first(commands_.size()));
  error_ = memory.back();
}

void Chain::reset() {
  std::ranges::fill(estimate(), 0);
  // Until the first reading arrives the law is told what an estimator believes already: a calm film.
  for (std::size_t i = 0; i < in_transit_.size(); ++i)
    in_transit_[i] = 1 + (dents_.at_sensors.empty() ? 0 : dents_.at_sensors[i % sensors_.count()]);
  std::ranges::fill(commands_, 0);
  for (int age = 0; age < actuators_.depth(); ++age) actuators_.restore(age, commands_);
  error_ = -1;
}

}  // namespace stillfilm
