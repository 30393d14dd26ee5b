#include "solvers/stepping/error_control.hpp"

#include <algorithm>
#include <cmath>

namespace stillfilm {
namespace {

using namespace step_rules;

// Waves below this are round-off.
constexpr double least_rms = 1e-11;

}  // namespace

void ErrorControl::wake() {
  if (awake_ == 0) restart();
  awake_ = 1;
}

void ErrorControl::restart() {
  wanted_ = settling_time / 10;
  age_ = 0;
}

double ErrorControl::least_step() const {
  return shortest_step * std::sqrt(accuracy_) * std::clamp(age_ / settling_time, 0.01, 1.0);
}

// The error of a jump does not shrink with the step, so it is charged to the time in which it settles.
Allowance ErrorControl::allowance(const Step& step) const {
  const double span = step.rough ? std::max(step.dt, settling_time) : step.dt;
  return {span * (1 / memory_time + start_share / (age_ + settling_time)), span, -decay_};
}

double ErrorControl::tolerance(const Step& step) const {
  return accuracy_ * (step.driven ? driven_leftover : free_leftover) * allowance({.dt = step.dt}).lasting;
}

bool ErrorControl::accepts(const Step& step, const Evidence& evidence) {
  // An error outlasts waves that collapse, so it is measured against what they will soon be.
  const double fall = 1 + std::pow(std::min(collapse_time * decay_, tolerated), 2);
  const double excess = evidence.weighted_error * fall / (accuracy_ * std::max(evidence.rms, least_rms));
  const double dt = step.dt, room = aim / (excess + 1e-9);
  const double ideal = dt * (room < 1 ? std::sqrt(room) : std::cbrt(room));
  if (excess > tolerated && dt > 1.5 * least_step()) {
    wanted_ = std::max({ideal, dt / 4, least_step()});
    return false;
  }
  // Every change costs new φ functions, so a small gain is not worth it.
  if (excess > 1) wanted_ = std::max(ideal, least_step());
  if (ideal > 1.1 * dt) wanted_ = std::max(wanted_, std::min(ideal, 2 * dt));
  wanted_ = std::min(wanted_, longest_step);
  // The first waves that jets raise on a flat film are nothing beside those to come.
  account(step, evidence, age_ < settling_time ? std::min(excess, tolerated) : excess);
  return true;
}

// Restless waves magnify the errors that they carry, as a chaotic film does.
void ErrorControl::account(const Step& step, const Evidence& evidence, double excess) {
  const double dt = step.dt, rms = std::max(evidence.rms, least_rms);
  lasting_ += dt * (step.driven ? driven_unrest : 1) * evidence.unrest * lasting_ +
              lasting_share * accuracy_ * allowance({.dt = dt}).lasting * (excess + evidence.leftover / 2);
  // On average an error has half the way still to go.
  lasting_ = std::min(lasting_ / (1 + 2 * dt / residence_), 1.0);
  worst_ = std::max(worst_, lasting_);

  const double fall = rms_ > 0 ? std::log(rms_ / rms) / dt : 0;
  const double response = fall > decay_ ? settling_time : collapse_time;
  decay_ = std::max(0.0, decay_ + dt / (dt + response) * (fall - decay_));
  rms_ = rms;
  age_ += dt;
}

// A film that needs shorter steps than these is breaking down, and would only creep.
bool ErrorControl::shorten(double dt) {
  wanted_ = dt / 3;
  return dt > std::min(1e-4, least_step());
}

void ErrorControl::save(NamedArrays& arrays) const {
  arrays["step_control"] = {wanted_, age_, rms_, decay_, lasting_, worst_, awake_};
}

void ErrorControl::restore(const NamedArrays& arrays) {
  *this = ErrorControl(accuracy_, residence_);
  if (!arrays.contains("step_control")) return;
  const std::vector<double>& values = stored_array(arrays, "step_control", 7);
  if (!(values[0] > 0) || std::ranges::min(values) < 0) refuse_state("step_control", "is damaged");
  for (int i = 0; double* value : {&wanted_, &age_, &rms_, &decay_, &lasting_, &worst_, &awake_})
    *value = values[i++];
}

}  // namespace stillfilm
