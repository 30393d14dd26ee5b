// A simulation as named arrays. Beside the stepper's own:
//
//     clock       the stretch being crossed, and the step's halvings
//     totals      steps, residuals, halvings, the cost, and whether the grid was warned of
//     amplitudes  those in force, then those of the last step; absent until something has blown
//     law         the next reading's number, then the law's memory; absent until the law has acted
#include <algorithm>

#include "simulation/simulation_implementation.hpp"

namespace stillfilm {

SimulationState ClosedLoopSimulation::Implementation::state() {
  SimulationState arrays;
  stepper.save(arrays);
  arrays["clock"] = clock.save();
  arrays["totals"] = {static_cast<double>(statistics.steps), static_cast<double>(statistics.residuals),
                      static_cast<double>(statistics.halvings), cost_, warned_ ? 1.0 : 0.0};

  std::vector<double> amplitudes = amplitudes_;
  amplitudes.insert(amplitudes.end(), previous_.begin(), previous_.end());
  if (std::ranges::any_of(amplitudes, [](double a) { return a != 0; })) arrays["amplitudes"] = amplitudes;
  if (switched_on_ || has_read_) {
    std::vector<double>& law = arrays["law"] = feedback_->memory();
    law.insert(law.begin(), static_cast<double>(next_reading_));
  }
  return arrays;
}

void ClosedLoopSimulation::Implementation::restore(const SimulationState& state) {
  const std::vector<double>& totals = stored_array(state, "totals", 5);
  const long count = actuators_.count();
  const std::vector<double> amplitudes = state.contains("amplitudes")
                                             ? stored_array(state, "amplitudes", 2 * count)
                                             : std::vector<double>(2 * count);
  const bool acted = state.contains("law");
  StepClock stored_clock = clock;
  if (!stored_clock.restore(stored_array(state, "clock")) || (acted && stored_array(state, "law").empty())) {
    throw InputError("the stored state is damaged");
  }
  if (acted && !feedback_)
    throw InputError("the stored state is that of a film under a law, but there is none");

  stepper.restore(state);
  clock = stored_clock;
  statistics = {std::lround(totals[0]), std::lround(totals[1]), std::lround(totals[2])};
  cost_ = totals[3];
  warned_ = totals[4] != 0;
  film_cost_.reset();
  std::copy_n(amplitudes.begin(), count, amplitudes_.begin());
  std::copy_n(amplitudes.begin() + count, count, previous_.begin());

  has_read_ = acted && sampled();
  switched_on_ = acted && !sampled();
  if (!acted) return schedule_first_reading();
  const std::vector<double>& law = state.at("law");
  next_reading_ = std::lround(law[0]);
  feedback_->restore(std::span(law).subspan(1));
}

void ClosedLoopSimulation::Implementation::start_from(const SimulationState& state) {
  stepper.load_film(state);
  film_cost_.reset();
}

SimulationState ClosedLoopSimulation::state() const { return implementation_->state(); }
void ClosedLoopSimulation::restore(const SimulationState& state) { implementation_->restore(state); }
void ClosedLoopSimulation::start_from(const SimulationState& state) { implementation_->start_from(state); }

}  // namespace stillfilm
