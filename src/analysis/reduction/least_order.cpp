#include "analysis/reduction/least_order.hpp"

#include <fmt/format.h>

#include "control/reduction/realisation.hpp"

namespace stillfilm {
namespace {

constexpr long fewest_samples = 512, most_samples = 4096;

class OrderSearch {
 public:
  OrderSearch(const Rig& rig, const DesignedLaw& law, const Monitor& monitor)
      : model_(law.controller),
        monitor_(monitor),
        shape_(shape_of(*model_)),
        loop_(reduced_loop(rig, law, monitor)),
        stride_(std::max(
            1L,
            std::lround(rig.plant.grid.open() ? 3 : rig.plant.grid.length() / 8 / model_->timing.interval))) {
    if (has_memory()) pulses_ = pulse_responses(model_, monitor);
  }

  Reduction least() {
    for (long samples = fewest_samples; samples <= most_samples; samples *= 2) {
      sample(samples);
      long bad = -1, good = std::min(8L, largest_.order());
      while (good < largest_.order() && !trial(good).good())
        bad = std::exchange(good, std::min(2 * good, largest_.order()));
      if (!trial(good).good()) continue;
      while (good - bad > 1) {
        const long middle = (good + bad) / 2;
        (trial(middle).good() ? good : bad) = middle;
      }
      // The cost does not fall with every state, so a lower order may do after all.
      for (long order = good - 2; order >= 0 && order >= good - 4; --order) {
        if (trial(order).good()) good = order;
      }
      for (; good <= largest_.order(); good += 1 + good / 64) {
        if (!trial(good).good()) continue;
        if (Reduction found = result(good); loop_->stable(found.measure)) return found;
      }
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
    Reduction found = result(order);
    if (loop_->stable(found.measure)) return found;
    throw InputError(
        fmt::format("--order {}: with so few states the loop is unstable, so nothing was written; leave it "
                    "out to get the least that will do",
                    order));
  }

 private:
  bool has_memory() const { return model_->grid.open() || !model_->states.empty(); }

  void sample(long samples) {
    tried_.clear();
    largest_ = {shape_, {}, Matrix(0, shape_.inputs()), Matrix(shape_.jets, 0), model_->direct};
    if (!has_memory()) return;
    signals_ = typical_signals(model_, loop_->surroundings(),
                               2 * pulses_.cols() / shape_.inputs() + samples * stride_, monitor_);
    largest_ = realise(shape_, pulses_, signals_, samples, stride_, monitor_);
  }

  const OrderTrial& trial(long order) {
    if (const auto known = tried_.find(order); known != tried_.end()) return known->second;
    monitor_.progress("trying orders", tried_.size() / (tried_.size() + 6.0));
    const StateSpace observer = largest_.truncated(order);
    OrderTrial found{loop_->loss(observer, monitor_)};
    if (shape_.guarded) {
      const auto heights = signals_.outputs.bottomRows(shape_.jets);
      found.guard_error =
          (observer.outputs_for(signals_.inputs).bottomRows(shape_.jets) - heights).norm() / heights.norm();
    }
    return tried_[order] = found;
  }

  Reduction result(long order) {
    const StateSpace observer = largest_.truncated(order);
    return {observer, trial(order), loop_->measure(observer, monitor_), loop_->whole_measure(), tried_};
  }

  std::shared_ptr<const ControllerModel> model_;
  const Monitor& monitor_;
  ObserverShape shape_;
  std::unique_ptr<ReducedLoop> loop_;
  long stride_;
  Matrix pulses_;
  TypicalSignals signals_;
  StateSpace largest_;
  std::map<long, OrderTrial> tried_;
};

}  // namespace

Reduction reduce_controller(const Rig& rig, const DesignedLaw& law, std::optional<int> order,
                            const Monitor& monitor) {
  OrderSearch search(rig, law, monitor);
  Reduction found = order ? search.of_order(*order) : search.least();
  monitor.progress("trying orders", 1);
  return found;
}

}  // namespace stillfilm
