#include "control/actuators/pumps.hpp"

#include <cmath>
#include <numeric>
#include <utility>

#include "physics/actuators/jets.hpp"
#include "solvers/stepping/phi_functions.hpp"

namespace stillfilm {

Pumps::Pumps(const ActuatorSet& actuators, std::size_t count)
    : actuators_(actuators),
      lag_(actuators.largest(&ActuatorGroup::lag)),
      shares_(count),
      biases_(actuators.each(count, &ActuatorGroup::bias)),
      flows_(count),
      slopes_(count),
      peaks_(count),
      squares_(count) {
  for (int i = 0; i < std::ssize(shares_); ++i) {
    shares_[i] = actuators.share(i);
    flows_[i] = target_of(i, 0);
  }
  slewed_ = flows_;
  targets_.fill(flows_);
  plan_.fill(flows_);
  for (int group = 0; group < actuators.count(); ++group)
    waiting_.emplace_back(actuators.part(group, std::span(flows_)).size());
}

bool Pumps::resting() const { return flows_ == targets_[0] && slewed_ == flows_ && !any_blow(slopes_); }

void Pumps::aim(std::size_t jet, double command, double slope) {
  const ActuatorGroup& group = actuators_.of(static_cast<long>(jet));
  targets_[0][jet] = target_of(jet, command);
  slopes_[jet] = shares_[jet] * slope;
  if (!group.rate) slewed_[jet] = targets_[0][jet];
  if (group.lag == 0) flows_[jet] = slewed_[jet];
}

void Pumps::command(std::span<const double> commands) {
  for (std::size_t i = 0; i < flows_.size(); ++i) aim(i, commands[i], 0);
}

void Pumps::order(double time, std::span<const double> commands, std::span<const double> slopes) {
  for (int group = 0; group < actuators_.count(); ++group)
    waiting_[group].add(time + actuators_.groups[group].delay, actuators_.part(group, commands),
                        actuators_.part(group, slopes));
  deliver(time);
}

void Pumps::deliver(double time) {
  for (int group = 0; group < actuators_.count(); ++group) {
    const long first = actuators_.part(group, std::span(flows_)).data() - flows_.data();
    waiting_[group].deliver(time, [&](std::span<const double> commands, std::span<const double> slopes) {
      for (std::size_t i = 0; i < commands.size(); ++i) aim(first + i, commands[i], slopes[i]);
    });
  }
}

double Pumps::next_delivery() const {
  return std::ranges::min_element(waiting_, {}, &DeadTime::next_due)->next_due();
}

PumpDrive Pumps::drive_of(std::size_t jet) const {
  const ActuatorGroup& group = actuators_.of(static_cast<long>(jet));
  return {targets_[0][jet], slopes_[jet], group.rate ? shares_[jet] * *group.rate : HUGE_VAL, group.lag};
}

double Pumps::catching_up() const {
  double least = HUGE_VAL;
  for (std::size_t i = 0; i < flows_.size(); ++i) {
    // A shorter step would be a sliver.
    if (const double time = drive_of(i).catching_up(slewed_[i]); time > 1e-3) least = std::min(least, time);
  }
  return least;
}

const std::array<std::vector<double>, 4>& Pumps::plan(double dt) {
  for (std::size_t i = 0; i < flows_.size(); ++i) {
    const std::array<double, 4> cubic = PumpCourse(drive_of(i), flows_[i], slewed_[i], dt).cubic();
    for (int k = 0; k < 4; ++k) plan_[k][i] = cubic[k];
  }
  return plan_;
}

void Pumps::relax(double dt) {
  for (std::size_t i = 0; i < flows_.size(); ++i) {
    const PumpCourse course(drive_of(i), flows_[i], slewed_[i], dt);
    peaks_[i] = std::max({peaks_[i], std::abs(flows_[i]), std::abs(course.flow)});
    squares_[i] += course.square;
    flows_[i] = course.flow;
    slewed_[i] = course.slewed;
    targets_[0][i] += slopes_[i] * dt;
  }
  duration_ += dt;
}

Pumps::Weights Pumps::weights(double dt, bool known) const {
  // What τ^k leaves in the flow, where τ goes from 0 to 1 through the step.
  std::array<double, depth + 1> moments = {1, 1, 1, 1};
  if (lag_ > 0) {
    const double z = dt / lag_;
    const Phi phi = phi_of(ComplexPack::of(-z));
    moments = {z * phi.first.re[0], z * phi.second.re[0], 2 * z * phi.third.re[0], 6 * z * phi.fourth.re[0]};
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
  for (std::size_t i = 0; i < flows.size(); ++i) flows[i] = target_of(i, commands[i]);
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
  for (int group = 0; const DeadTime& queue : waiting_) {
    if (++group; !queue.orders().empty()) arrays["pump_orders_" + std::to_string(group)] = queue.orders();
  }
  if (!actuators_.steerable() || any_blow(slopes_)) {
    std::vector<double>& ramps = arrays["pump_ramps"] = targets_[0];
    for (const std::vector<double>* part : {&slewed_, &slopes_})
      ramps.insert(ramps.end(), part->begin(), part->end());
  }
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
  if (values.size() == 3) {
    for (long i = 0; i < 6 * count; ++i) values.push_back(i < count ? target_of(i, 0) : 0);
  }
  // Up to version 3 the newest targets were not stored, and the earlier ones were flows.
  const bool has_targets = values.size() == 3 + 6 * count;
  if ((!has_targets && values.size() != 3 + 5 * count) || std::min({values[0], values[1], values[2]}) < 0)
    refuse_state("pumps", "is damaged");
  duration_ = values[0];
  steps_ = {values[1], values[2]};
  for (long i = 0; std::vector<double> * part : {&flows_, &targets_[1], &targets_[2], &peaks_, &squares_})
    std::copy_n(values.begin() + 3 + count * i++, count, part->begin());
  if (arrays.contains("pump_ramps")) {
    const std::vector<double>& ramps = stored_array(arrays, "pump_ramps", 3 * count);
    for (long i = 0; std::vector<double> * part : {targets_.data(), &slewed_, &slopes_})
      std::copy_n(ramps.begin() + count * i++, count, part->begin());
  } else {
    slewed_ = flows_;
    command(commands);
  }
  for (int group = 0; DeadTime & queue : waiting_) {
    const std::string name = "pump_orders_" + std::to_string(++group);
    if (!queue.restore(arrays.contains(name) ? stored_array(arrays, name) : std::vector<double>()))
      refuse_state(name, "is damaged");
  }
  if (lag_ > 0 && !has_targets) forget_steps();
}

}  // namespace stillfilm
