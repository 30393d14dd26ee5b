#include "control/actuators/pumps.hpp"

#include <cmath>

namespace stillfilm {

Pumps::Pumps(const PumpSettings& settings, std::size_t count)
    : lag_(settings.lag), shares_(count), targets_(count), peaks_(count), squares_(count) {
  flows_.fill(targets_);
  for (int i = 0; i < std::ssize(shares_); ++i) shares_[i] = settings.share(i);
}

void Pumps::command(std::span<const double> commands) {
  for (std::size_t i = 0; i < targets_.size(); ++i) targets_[i] = shares_[i] * commands[i];
  if (lag_ == 0) std::ranges::copy(targets_, flows_[0].begin());
}

void Pumps::relax(double dt) {
  const double fall = lag_ > 0 ? -std::expm1(-dt / lag_) : 1;
  for (std::size_t i = 0; i < targets_.size(); ++i) {
    const double target = targets_[i], gap = flows_[0][i] - target;
    squares_[i] += dt * target * target + lag_ * fall * gap * (2 * target + gap * (1 - fall / 2));
    // A gap that has all but closed would end among the denormal numbers.
    flows_[0][i] = target + (std::abs(gap) > 1e-100 ? gap * (1 - fall) : 0);
    peaks_[i] = std::max(peaks_[i], std::abs(flows_[0][i]));
  }
  duration_ += dt;
}

std::array<std::array<double, 2>, Pumps::depth> Pumps::weights(double dt) const {
  const std::array ages = {dt, dt + steps_[0], dt + steps_[0] + steps_[1]};
  const int known = steps_[0] == 0 ? 1 : steps_[1] == 0 ? 2 : 3;
  std::array<std::array<double, 2>, depth> result = {};
  for (int j = 0; j < depth; ++j) {
    result[j] = {j < known ? 1.0 : 0.0, ages[j]};
    for (int k = 0; k < known && j < known; ++k) result[j][0] *= k == j ? 1 : ages[k] / (ages[k] - ages[j]);
  }
  return result;
}

void Pumps::extrapolate(double dt, std::span<double> flows) const {
  std::ranges::fill(flows, 0);
  for (int j = 0; const auto& [weight, age] : weights(dt)) {
    for (std::size_t i = 0; i < flows.size(); ++i) flows[i] += weight * flows_[j][i];
    ++j;
  }
}

// The slope at the end is Σ weight (flow − level) / age.
void Pumps::follow(double dt, std::span<const double> commands, std::span<double> flows) const {
  for (std::size_t i = 0; i < flows.size(); ++i) flows[i] = shares_[i] * commands[i];
  if (lag_ == 0) return;
  double total = 1;
  for (int j = 0; const auto& [weight, age] : weights(dt)) {
    total += lag_ * weight / age;
    for (std::size_t i = 0; i < flows.size(); ++i) flows[i] += lag_ * weight / age * flows_[j][i];
    ++j;
  }
  for (double& flow : flows) flow /= total;
}

void Pumps::accept(double dt, std::span<const double> flows) {
  std::rotate(flows_.begin(), flows_.end() - 1, flows_.end());
  std::ranges::copy(flows, flows_[0].begin());
  steps_ = {dt, steps_[0]};
  for (std::size_t i = 0; i < flows.size(); ++i) {
    const double before = flows_[1][i], after = flows[i];
    squares_[i] += dt * (before * before + before * after + after * after) / 3;
    peaks_[i] = std::max({peaks_[i], std::abs(before), std::abs(after)});
  }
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
  for (const std::vector<double>* part : {&flows_[0], &flows_[1], &flows_[2], &peaks_, &squares_})
    values.insert(values.end(), part->begin(), part->end());
}

void Pumps::restore(const NamedArrays& arrays) {
  const long count = std::ssize(shares_);
  std::vector<double> values =
      arrays.contains("pumps") ? stored_array(arrays, "pumps") : std::vector<double>(3);
  if (values.size() == 3) values.resize(3 + 5 * count);
  if (values.size() != 3 + 5 * count || std::min({values[0], values[1], values[2]}) < 0)
    refuse_state("pumps", "is damaged");
  duration_ = values[0];
  steps_ = {values[1], values[2]};
  for (long i = 0; std::vector<double> * part : {&flows_[0], &flows_[1], &flows_[2], &peaks_, &squares_})
    std::copy_n(values.begin() + 3 + count * i++, count, part->begin());
}

}  // namespace stillfilm
