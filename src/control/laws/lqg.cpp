#include "control/laws/lqg.hpp"

#include <algorithm>

#include "control/estimators/kalman_estimator.hpp"
#include "control/sensors/sensor_array.hpp"
#include "control/sensors/timing.hpp"
#include "core/random.hpp"

namespace stillfilm {
namespace {

class LqgFeedback final : public Feedback {
 public:
  LqgFeedback(const Case& c, std::shared_ptr<const ControllerModel> model)
      : settings_(c.sensors),
        timing_(timing_of(c)),
        controller_(ControllerState::controller_of(std::move(model))),
        state_(ControllerState::of(controller_)),
        sensors_(state_.model()),
        // Until the first reading arrives the controller is told what it believes already: a flat film.
        in_transit_((state_.model().delayed_updates() + 1) * controller_.sensors().size(), 1),
        held_(controller_.actuators().size()),
        difference_(state_.model().grid.spectrum_size()) {}

  double interval() const override { return timing_.tick(); }
  double warm_up() const override { return settings_.warm_up; }
  std::optional<double> estimation_error() const override {
    return error_ < 0 ? std::nullopt : std::optional(error_);
  }

  void respond(double time, Observation& film, std::span<double> amplitudes) override {
    const long tick = std::lround(time / timing_.tick());
    const long arrival = tick + timing_.delay_ticks;
    if (arrival % timing_.ticks_per_interval == 0) read(arrival / timing_.ticks_per_interval, film);
    if (tick % timing_.ticks_per_interval == 0) update(tick / timing_.ticks_per_interval, film);
    std::ranges::copy(held_, amplitudes.begin());
  }

  std::vector<double> memory() const override {
    std::vector<double> memory(state_.memory_size());
    state_.save(memory);
    if (timing_.delay_ticks > 0) memory.insert(memory.end(), in_transit_.begin(), in_transit_.end());
    memory.insert(memory.end(), held_.begin(), held_.end());
    memory.push_back(error_);
    return memory;
  }

  void restore(std::span<const double> memory) override {
    const std::size_t transit = timing_.delay_ticks > 0 ? in_transit_.size() : 0;
    if (memory.size() != state_.memory_size() + transit + held_.size() + 1) {
      throw InputError("the stored estimate does not fit this case's estimator");
    }
    state_.restore(memory.first(state_.memory_size()));
    memory = memory.subspan(state_.memory_size());
    std::ranges::copy(memory.first(transit), in_transit_.begin());
    std::ranges::copy(memory.subspan(transit, held_.size()), held_.begin());
    error_ = memory.back();
  }

 private:
  // Readings are numbered by the update that receives them.
  std::span<double> readings(long number) {
    const long slots = state_.model().delayed_updates() + 1;
    const std::size_t count = controller_.sensors().size();
    return std::span(in_transit_).subspan((number % slots + slots) % slots * count, count);
  }

  void read(long number, Observation& film) {
    const std::span<double> heights = readings(number);
    sensors_.read(film.height(), heights);
    if (settings_.noise == 0) return;
    Random random(settings_.seed, number);
    for (double& height : heights) height += settings_.noise * random.normal();
  }

  void update(long number, Observation& film) {
    if (number < 0) {
      controller_.observe(readings(number));
    } else {
      std::ranges::copy(controller_.update(readings(number)), held_.begin());
    }
    std::ranges::transform(film.height(), state_.estimated_height(), difference_.begin(), std::minus{});
    error_ = std::sqrt(state_.model().grid.mean_product(difference_, difference_));
  }

  Sensors settings_;
  Timing timing_;
  Controller controller_;
  ControllerState& state_;
  HeightSensors sensors_;
  std::vector<double> in_transit_;
  std::vector<double> held_;
  Spectrum difference_;
  double error_ = -1;  // Negative until the first update.
};

}  // namespace

std::unique_ptr<Feedback> make_lqg_feedback(const Case& c, std::shared_ptr<const ControllerModel> model) {
  return std::make_unique<LqgFeedback>(c, std::move(model));
}

}  // namespace stillfilm
