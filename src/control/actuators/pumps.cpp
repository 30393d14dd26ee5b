#include "control/actuators/pumps.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "solvers/stepping/phi_functions.hpp"

namespace stillfilm {

Pumps::Pumps(const PumpSettings& settings, std::size_t count)
    : lag_(settings.lag), shares_(count), flows_(count), peaks_(count), squares_(count) {
  targets_.fill(flows_);
  for (int i = 0; i < std::ssize(shares_); ++i) shares_[i] = settings.share(i);
}

void Pumps::command(std::span<const double> commands) {
  for (std::size_t i = 0; i < flows_.size(); ++i) targets_[0][i] = shares_[i] * commands[i];
  if (lag_ == 0) std::ranges::copy(targets_[0], flows_.begin());
}

void Pumps::relax(double dt) {
  const double fall = lag_ > 0 ? -std::expm1(-dt / lag_) : 1;
  for (std::size_t i = 0; i < flows_.size(); ++i) {
    const double target = targets_[0][i], gap = flows_[i] - target;
    squares_[i] += dt * target * target + lag_ * fall * gap * (2 * target + gap * (1 - fall / 2));
    // A gap that has all but closed would end among the denormal numbers.
    flows_[i] = target + (std::abs(gap) > 1e-100 ? gap * (1 - fall) : 0);
    peaks_[i] = std::max(peaks_[i], std::abs(flows_[i]));
  }
  duration_ += dt;
}

Pumps::Weights Pumps::weights(double dt, bool known) const {
  // What τ^k leaves in the flow, where τ goes from 0 to 1 through the step.
  std::array<double, depth + 1> moments = {1, 1, 1, 1};
  if (lag_ > 0) {
    const double z = dt / lag_;
    Phi phi{.growth = broadcast(Complex(-z))};
    evaluate_phi({&phi, 1});
    moments = {z * phi.first[0], z * phi.second[0], 2 * z * phi.third[0], 6 * z * phi.fourth[0]};
  }
  const std::array nodes = {1.0, 0.0, -steps_[0] / dt, -(steps_[0] + steps_[1]) / dt};
  const int first = known ? 0 : 1, last = steps_[0] == 0 ? 1 : steps_[1] == 0 ? 2 : 3;
  Weights result = {.of_target = {}, .of_flow = 1 - moments[0]};
  for (int j = first; j <= last; ++j) {
    std::array<double, depth + 1> powers = {1};  // Of Lagrange's polynomial.
    for (int other = first; other <= last; ++other) {
      for (int k = depth; k >= 0 && other != j; --k)
        powers[k] = ((k > 0 ? powers[k - 1] : 0) - nodes[other] * powers[k]) / (nodes[j] - nodes[other]);
    }
    result.of_target[j] = std::inner_product(powers.begin(), powers.end(), moments.begin(), 0.0);
  }
  return result;
}

void Pumps::advance(const Weights& weights, std::span<double> flows) const {
  for (std::size_t i = 0; i < flows.size(); ++i) {
    flows[i] = weights.of_flow * flows_[i] + weights.of_target[0] * flows[i];
    for (int j = 0; j < depth; ++j) flows[i] += weights.of_target[j + 1] * targets_[j][i];
  }
}

void Pumps::extrapolate(double dt, std::span<double> flows) const {
  std::ranges::fill(flows, 0);
  advance(weights(dt, false), flows);
}

void Pumps::follow(double dt, std::span<const double> commands, std::span<double> flows) const {
  for (std::size_t i = 0; i < flows.size(); ++i) flows[i] = shares_[i] * commands[i];
  if (lag_ > 0) advance(weights(dt, true), flows);
}

void Pumps::accept(double dt, std::span<const double> commands, std::span<const double> flows) {
  for (std::size_t i = 0; i < flows.size(); ++i) {
    const double before = std::exchange(flows_[i], flows[i]), after = flows[i];
    squares_[i] += dt * (before * before + before * after + after * after) / 3;
    peaks_[i] = std::max({peaks_[i], std::abs(before), std::abs(after)});
  }
  std::rotate(targets_.begin(), targets_.end() - 1, targets_.end());
  command(commands);
  steps_ = {dt, steps_[0]};
  duration_ += dt;
}

PumpFlows Pumps::measured() const {
  PumpFlows result{peaks_, squares_};
  for (double& value : result.rms) value = duration_ > 0 ? std::sqrt(std::max(0.0, value) / duration_) : 0;
  return result;
}

// Pumps that have not yet blown leave only a time, so that the state serves any number of them.
void Pumps::save(NamedArrays& arrays) const {
  std::vector<double>& values = arrays["pumps"] = {duration_, steps_[0], steps_[1]};
  if (std::ranges::max(peaks_) == 0) return;
  for (const std::vector<double>* part :
       {&flows_, &targets_[1], &targets_[2], &peaks_, &squares_, &targets_[0]})
    values.insert(values.end(), part->begin(), part->end());
}

void Pumps::restore(const NamedArrays& arrays, std::span<const double> commands) {
  const long count = std::ssize(shares_);
  std::vector<double> values =
      arrays.contains("pumps") ? stored_array(arrays, "pumps") : std::vector<double>(3);
  if (values.size() == 3) values.resize(3 + 6 * count);
  // Up to version 3 the newest targets were not stored, and the earlier ones were flows.
  const bool has_targets = values.size() == 3 + 6 * count;
  if ((!has_targets && values.size() != 3 + 5 * count) || std::min({values[0], values[1], values[2]}) < 0)
    refuse_state("pumps", "is damaged");
  duration_ = values[0];
  steps_ = {values[1], values[2]};
  for (long i = 0; std::vector<double> * part : {&flows_, &targets_[1], &targets_[2], &peaks_, &squares_})
    std::copy_n(values.begin() + 3 + count * i++, count, part->begin());
  command(commands);
  if (lag_ > 0 && !has_targets) forget_steps();
}

}  // namespace stillfilm
