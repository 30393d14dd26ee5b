#include "analysis/reduction/least_order.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "control/reduction/realisation.hpp"
#include "control/reduction/tally.hpp"

namespace stillfilm {
namespace {

constexpr long fewest_samples = 512, most_samples = 4096;

class OrderSearch {
 public:
  OrderSearch(SharedController model, ReducedLoop& loop, const Monitor& monitor)
      : model_(std::move(model)), monitor_(monitor), shape_(shape_of(*model_)), loop_(&loop) {
    if (has_memory()) pulses_ = pulse_responses(model_, monitor);
    if (Tally::is_kept_by(*model_)) tally_.emplace(*model_, pulses_);
    ignores_offsets_ = has_memory() && ignores_offsets();
    for (int sensor = 0; sensor < shape_.sensors; ++sensor) {
      monitor.progress("losing each sensor", 1.0 * sensor / shape_.sensors);
      sort_sensor(sensor);
    }
    monitor.progress("losing each sensor", 1);
  }

  Reduction least() {
    for (long samples = fewest_samples; samples <= most_samples; samples *= 2) {
      sample(samples);
      for (long order = lowest_promising(); order <= largest_.order(); order = next_promising(order)) {
        if (confirmed(order)) return result(order);
      }
      // More samples would find no more states, so this is as near to the whole controller as one can come.
      const long all = largest_.order();
      if ((all < samples / 2 || samples == most_samples) && trial(all).good() && stable(all, {}))
        return result(all);
    }
    throw NumericalError(fmt::format(
        "no controller of up to {} states does the work of this one; give --order N to accept a worse one",
        largest_.order()));
  }

  Reduction of_order(long order) {
    sample(std::max(fewest_samples, (2 * order + 15) / 16 * 16));
    if (order > largest_.order()) {
      monitor_.warn(
          fmt::format("--order {}: this controller has only {} states that matter", order, largest_.order()));
      order = largest_.order();
    }
    if (stable(order, {})) return result(order);
    throw InputError(
        fmt::format("--order {}: with so few states the loop is unstable, so nothing was written; leave it "
                    "out to get the least that will do",
                    order));
  }

 private:
  bool has_memory() const { return model_->recall().updates > 0; }

  bool ignores_offsets() const {
    Matrix steady = Matrix::Zero(shape_.jets, shape_.sensors);
    for (long first = 0; first < pulses_.cols(); first += shape_.inputs())
      steady += pulses_.block(0, first, shape_.jets, shape_.sensors);
    return steady.norm() < 1e-6 * model_->typical_gain();
  }

  /// It ignores offsets exactly, if the whole controller does.
  StateSpace fading_part(long order) const {
    const StateSpace part = largest_.truncated(std::max(0L, order - (tally_ ? 1 : 0)));
    return ignores_offsets_ ? part.deaf_to_offsets() : part;
  }

  StateSpace candidate(long order) const {
    return tally_ ? tally_->added_to(fading_part(order)) : fading_part(order);
  }

  void sort_sensor(int sensor) {
    try {
      (loop_->stable(loop_->whole_measure(sensor, monitor_)) ? spare_ : vital_).push_back(sensor);
    } catch (const NumericalError& error) {
      monitor_.warn(fmt::format("the loss of sensor {} was not tried: {}", sensor + 1, error.what()));
    }
  }

  void sample(long samples) {
    tried_.clear();
    if (!has_memory()) {
      largest_ = {
          shape_, {}, Matrix(0, shape_.inputs()), Matrix(shape_.outputs(), 0), model_->modal().direct};
      largest_.d.conservativeResizeLike(Matrix::Zero(shape_.outputs(), shape_.sensors));
      return;
    }
    const auto [stride, stray] = loop_->sampling();
    signals_ = typical_signals(model_, loop_->surroundings(), stray,
                               2 * pulses_.cols() / shape_.inputs() + samples * stride, monitor_);
    TypicalSignals fading = signals_;
    if (tally_) tally_->take_out_of(fading);
    largest_ = realise(shape_, pulses_, fading, samples, stride, monitor_);
  }

  void count_work() {
    monitor_.progress("trying orders", work_ / (work_ + 6.0 + std::ssize(spare_)));
    ++work_;
  }

  OrderTrial& trial(long order) {
    if (const auto known = tried_.find(order); known != tried_.end()) return known->second;
    count_work();
    const StateSpace observer = candidate(order);
    OrderTrial found{loop_->loss(observer, {}, monitor_)};
    if (shape_.guarded) {
      const auto heights = signals_.outputs.middleRows(shape_.jets, shape_.jets);
      const Matrix own = observer.outputs_for(signals_.inputs).middleRows(shape_.jets, shape_.jets);
      found.guard_error = (own - heights).norm() / heights.norm();
    }
    return tried_[order] = found;
  }

  const OrderTrial& with_dropouts(long order) {
    OrderTrial& found = trial(order);
    if (!found.dropouts) found.dropouts = loop_->dropout_loss(candidate(order), signals_, monitor_);
    return found;
  }

  LoopLoss& loss(long order, DeadSensor dead) {
    OrderTrial& sound = trial(order);
    if (!dead) return sound;
    if (const auto known = sound.dead.find(*dead); known != sound.dead.end()) return known->second;
    count_work();
    return sound.dead[*dead] = loop_->loss(candidate(order), dead, monitor_);
  }

  bool stable(long order, DeadSensor dead) {
    std::optional<double>& measure = loss(order, dead).measure;
    if (!measure) measure = loop_->measure(candidate(order), dead, monitor_);
    return loop_->stable(*measure);
  }

  /// Trying every sensor takes long, so the search tries only the suspects.
  bool promising(long order) {
    const auto bears = [&](int sensor) { return loss(order, sensor).safely_small(); };
    return trial(order).good() && std::ranges::all_of(suspects_, bears) &&
           with_dropouts(order).bears_dropouts();
  }

  bool confirmed(long order) {
    for (const int sensor : spare_) {
      if (loss(order, sensor).safely_small()) continue;
      suspects_.insert(suspects_.begin(), sensor);
      return false;
    }
    return stable(order, {}) &&
           std::ranges::all_of(spare_, [&](int sensor) { return stable(order, sensor); });
  }

  /// Strides on from an order that will not do, and then bisects. Gives one above the largest if none will.
  long promising_above(long bad, long stride) {
    const long all = largest_.order();
    long good = std::min(bad + stride, all);
    for (; good > bad && !promising(good); stride *= 2)
      bad = std::exchange(good, std::min(good + stride, all));
    if (good == bad) return all + 1;
    while (good - bad > 1) {
      const long middle = (good + bad) / 2;
      (promising(middle) ? good : bad) = middle;
    }
    return good;
  }

  long next_promising(long bad) { return promising_above(bad, 1 + bad / 16); }

  long lowest_promising() {
    long good = promising_above(-1, 9);
    // The cost does not fall with every state, so a lower order may do after all.
    for (long order = good - 2; good <= largest_.order() && order >= 0 && order >= good - 4; --order) {
      if (promising(order)) good = order;
    }
    return good;
  }

  Reduction result(long order) {
    Reduction found{
        .observer = candidate(order), .whole_measure = loop_->whole_measure({}, monitor_), .vital = vital_};
    if (model_->setpoint) found.observer.bias = bias_for(fading_part(order), *model_, pulses_);
    for (const int sensor : spare_) {
      if (!stable(order, sensor)) {
        found.fatal.push_back(sensor);
      } else if (!loss(order, sensor).safely_small()) {
        found.costly.push_back(sensor);
      }
    }
    found.trial = with_dropouts(order);
    found.tried = tried_;
    return found;
  }

  std::shared_ptr<const ControllerModel> model_;
  const Monitor& monitor_;
  ObserverShape shape_;
  ReducedLoop* loop_;
  Matrix pulses_;
  std::optional<Tally> tally_;
  bool ignores_offsets_ = false;
  TypicalSignals signals_;
  StateSpace largest_;
  std::vector<int> vital_, spare_;  // Sensors that the whole controller needs, and that it does not.
  std::vector<int> suspects_;       // Those whose loss has ruled out an order, the latest first.
  std::map<long, OrderTrial> tried_;
  double work_ = 0;
};

}  // namespace

LoopLoss OrderTrial::worst_dead() const {
  LoopLoss worst{NAN, NAN, NAN, NAN};
  for (const auto& [sensor, loss] : dead) {
    worst = {std::fmax(worst.cost_ratio, loss.cost_ratio),
             std::fmax(worst.outlet_rms_ratio, loss.outlet_rms_ratio),
             std::fmax(worst.measure.value_or(NAN), loss.measure.value_or(NAN)),
             std::fmax(worst.scatter, loss.scatter)};
  }
  return worst;
}

Reduction reduce_controller(const SharedController& model, ReducedLoop& loop, std::optional<int> order,
                            const Monitor& monitor) {
  OrderSearch search(model, loop, monitor);
  Reduction found = order ? search.of_order(*order) : search.least();
  monitor.progress("trying orders", 1);
  return found;
}

}  // namespace stillfilm
