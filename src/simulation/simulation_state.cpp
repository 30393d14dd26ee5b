// A simulation as named arrays. Beside those of the stepper and of any scalars:
//
//     clock       the time, then the last step and the rate of the cost before it
//     totals      steps, residuals, halvings, the cost, and on an open plate the integral at the outlet
//     resolution  the worst tail in each direction; it may be absent
//     amplitudes  the commands in force; absent while they are zero
//     asked       those of hold(), if a guard or dither stands between; absent while they are zero
//     pumps       their flows, and what has been measured of them; it may be absent
//     pump_ramps  their targets, what a rate limit lets through of those, and their slopes; it may be absent
//     pump_orders_N  the commands to group N that are within its dead time; absent while there are none
//     law         the next reading's number, then the law's memory; absent until the law has acted
#include <algorithm>

#include "simulation/simulation.hpp"

namespace stillfilm {

NamedArrays ClosedLoopSimulation::state() const {
  NamedArrays arrays;
  stepper_.save(arrays);
  for (const CarriedScalar& scalar : scalars_) scalar.save(arrays);
  arrays["clock"] = {time(), earlier_step_, earlier_rate_};
  arrays["totals"] = {static_cast<double>(statistics_.steps), static_cast<double>(statistics_.residuals),
                      static_cast<double>(statistics_.halvings), cost_, outlet_integral_};
  resolution_.save(arrays);

  if (any_blow(commands_)) arrays["amplitudes"] = commands_;
  if ((chain_.guard() || sampled()) && any_blow(asked_)) arrays["asked"] = asked_;
  pumps_.save(arrays);
  if (law_has_acted_) {
    std::vector<double>& law = arrays["law"] = chain_.memory();
    law.insert(law.begin(), static_cast<double>(next_reading_));
  }
  return arrays;
}

void ClosedLoopSimulation::restore(const NamedArrays& state) {
  const std::vector<double>& totals = stored_array(state, "totals", 5);
  const long count = std::ssize(commands_);
  // Version 1 counted ticks through a stretch of time, and kept the amplitudes of the last step too.
  std::vector<double> clock = stored_array(state, "clock");
  const bool first_version = clock.size() == 6;
  if (first_version)
    clock = {clock[3] == clock[2] ? clock[1] : clock[0] + (clock[1] - clock[0]) * clock[3] / clock[2], 0, 0};
  const std::vector<double> amplitudes =
      state.contains("amplitudes") ? stored_array(state, "amplitudes", (first_version ? 2 : 1) * count)
                                   : std::vector<double>(count);
  const bool acted = state.contains("law");
  if (clock.size() != 3 || !std::isfinite(clock[0]) || (acted && stored_array(state, "law").empty())) {
    throw InputError("the stored state is damaged");
  }
  if (acted && !is_commanded() && !sampled())
    throw InputError("the stored state is that of a film under a law, but there is none");

  const std::vector<double> asked =
      state.contains("asked") ? stored_array(state, "asked", count) : std::vector<double>(count);
  Pumps pumps = pumps_;
  pumps.restore(state, std::span(amplitudes).first(count));

  stepper_.restore(state);
  for (CarriedScalar& scalar : scalars_) scalar.restore(state, stepper_);
  clock_.set(clock[0]);
  earlier_step_ = clock[1];
  earlier_rate_ = clock[2];
  statistics_ = {std::lround(totals[0]), std::lround(totals[1]), std::lround(totals[2])};
  cost_ = totals[3];
  outlet_integral_ = first_version ? 0 : totals[4];
  resolution_.restore(state);
  gauge_.reset();
  std::copy_n(amplitudes.begin(), count, commands_.begin());
  asked_ = asked;
  std::ranges::fill(slopes_, 0);
  ramps_ = slopes_;
  pumps_ = std::move(pumps);

  law_has_acted_ = acted;
  chain_.reset();
  if (!acted) return schedule_first_reading();
  const std::vector<double>& law = stored_array(state, "law");
  next_reading_ = std::lround(law[0]);
  chain_.restore(std::span(law).subspan(1));
}

void ClosedLoopSimulation::start_from(const NamedArrays& state, const Plant& plant) {
  stepper_.load_film(state, plant);
  for (CarriedScalar& scalar : scalars_) scalar.start_from(state, stepper_);
  gauge_.reset();
}

}  // namespace stillfilm
