#include "solvers/stepping/error_control.hpp"

#include <algorithm>
#include <cmath>

namespace stillfilm {
namespace {

constexpr double first_step = 0.02;
// A law or a forcing could hide from a longer step.
constexpr double longest_step = 1;
// Waves below this are round-off.
constexpr double least_rms = 1e-11;
// A lasting wave may gain the whole accuracy in this time.
constexpr double memory_time = 200;

}  // namespace

void ErrorControl::wake() {
  if (awake_ == 0) restart();
  awake_ = 1;
}

void ErrorControl::restart() {
  wanted_ = first_step;
  age_ = 0;
}

// A law that chatters has errors that no step removes. They are accepted from here down, and accounted for.
double ErrorControl::least_step() const {
  return std::min(1e-3, 1e-5 + age_ / 50) * std::sqrt(1e3 * accuracy_);
}

// The transient after a start is brief, so it may spend faster. Jets take errors away along with the waves.
Allowance ErrorControl::allowance(const Step& step) const {
  const double span = std::max(step.dt, step.rough ? 0.1 : 0.01), leeway = step.driven ? 1 : 0.25;
  return {span * (1 / memory_time + leeway / (age_ + 0.5)), span * 2 * leeway, -1.5 * decay_};
}

// Most of what an iteration leaves is in damped waves.
double ErrorControl::tolerance(const Step& step) const {
  return accuracy_ *
         std::min((step.driven ? 7 : 3) * allowance({step.dt, step.driven}).lasting, std::max(step.dt, 0.01));
}

bool ErrorControl::accepts(const Step& step, const Evidence& evidence) {
  // An error outlasts waves that collapse, so it is measured against what they will soon be.
  const double size = std::max(evidence.rms, least_rms) / (1 + 2 * std::clamp(decay_ - 0.2, 0.0, 2.0));
  const double excess = evidence.weighted_error / (accuracy_ * size);
  const double dt = step.dt, room = 0.7 / (excess + 1e-9);
  const double ideal = dt * (room < 1 ? std::sqrt(room) : std::cbrt(room));
  if (excess > 3 && dt > 1.5 * least_step()) {
    wanted_ = std::max({ideal, dt / 4, least_step()});
    return false;
  }
  // Every change costs new φ functions, so a small gain is not worth it.
  if (excess > 1) wanted_ = std::max(ideal, least_step());
  if (ideal > 1.1 * dt) wanted_ = std::max(wanted_, std::min(ideal, 2 * dt));
  wanted_ = std::min(wanted_, longest_step);
  account(step, evidence, excess);
  return true;
}

// Restless waves magnify the errors that they carry, as a chaotic film does.
void ErrorControl::account(const Step& step, const Evidence& evidence, double excess) {
  const double dt = step.dt, rms = std::max(evidence.rms, least_rms);
  const double gained = (2 * excess + 1.3 * evidence.leftover) / memory_time + 0.15 * excess / (age_ + 0.5);
  lasting_ += dt * ((step.driven ? 0.3 : 1) * evidence.unrest * lasting_ + accuracy_ * gained);
  // On average an error has half the way still to go.
  lasting_ = std::min(lasting_ / (1 + 2 * dt / residence_), 1.0);
  worst_ = std::max(worst_, lasting_ + 0.3 * std::min(excess, 3.0) * accuracy_);

  const double fall = rms_ > 0 ? std::log(rms_ / rms) / dt : 0;
  decay_ = std::max(0.0, decay_ + dt / (dt + 0.5) * (fall - decay_));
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
