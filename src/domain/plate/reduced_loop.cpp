#include <map>

#include "domain/plate/plate.hpp"
#include "linalg/random_vector.hpp"

namespace stillfilm {
namespace {

/// The cost is its mean rate under the inlet's noise.
class PlateReducedLoop final : public ReducedLoop {
 public:
  PlateReducedLoop(const Rig& rig, const DesignedLaw& law, const Monitor& monitor)
      : rig_(rig),
        law_(law),
        plate_(rig.plant, rig.actuators, rig.plant.grid.max_m()),
        flow_(rig.plant, predicted_inlet(rig)),
        sound_(predict_along_plate(rig, plate_, flow_, law, monitor)) {
    if (!sound_.stable) refuse_unstable();
  }

  // The law's own forecast holds the spectrum of the waves.
  Surroundings surroundings() const override {
    return [random = Random(2)](const Vector& /*amplitudes*/, const Vector& expected) mutable -> Vector {
      return expected + normal_numbers(random, expected.size());
    };
  }
  // The law is so exact that the least stray leaves more than all it cancels.
  Sampling sampling() const override { return {3, 0.01}; }

  LoopLoss loss(const StateSpace& observer, DeadSensor dead, const Monitor& monitor) override {
    const PlatePrediction along = predict(dead ? observer.without(*dead) : observer, monitor);
    if (!along.stable) return {HUGE_VAL, HUGE_VAL, HUGE_VAL};
    const PlatePrediction& same = whole(dead, monitor);
    return {cost_of(along) / cost_of(same), along.with.back() / same.with.back(), along.outlet_ratio()};
  }
  // Drop-outs have no frequency response. What they cost goes as the square of the error of the forecast, and
  // the observer's own error adds to that of the whole controller.
  LoopLoss dropout_loss(const StateSpace& observer, const TypicalSignals& signals,
                        const Monitor& /*monitor*/) override {
    const long sensors = observer.shape.sensors;
    const Matrix whole = signals.outputs.bottomRows(sensors);
    const Matrix own = observer.outputs_for(signals.inputs).bottomRows(sensors) - whole;
    const double ratio = 1 + own.squaredNorm() / (signals.inputs.topRows(sensors) - whole).squaredNorm();
    return {ratio, std::sqrt(ratio)};
  }
  double measure(const StateSpace& observer, DeadSensor dead, const Monitor& monitor) override {
    return loss(observer, dead, monitor).measure.value_or(HUGE_VAL);
  }
  bool stable(double measure) const override { return std::isfinite(measure); }
  double whole_measure(DeadSensor dead, const Monitor& monitor) override {
    const PlatePrediction& along = whole(dead, monitor);
    return along.stable ? along.outlet_ratio() : HUGE_VAL;
  }

 private:
  const PlatePrediction& whole(DeadSensor dead, const Monitor& monitor) {
    if (!dead) return sound_;
    if (const auto known = by_dead_sensor_.find(*dead); known != by_dead_sensor_.end()) return known->second;
    Rig faulty = rig_;
    faulty.sensors.dead = {*dead};
    return by_dead_sensor_[*dead] = predict_along_plate(faulty, plate_, flow_, law_, monitor, sound_.without);
  }

  PlatePrediction predict(const StateSpace& observer, const Monitor& monitor) const {
    DesignedLaw law = law_;
    law.controller = std::make_shared<const ControllerModel>(in_state_space(*law_.controller, observer));
    return predict_along_plate(rig_, plate_, flow_, law, monitor, sound_.without);
  }

  double cost_of(const PlatePrediction& along) const {
    const Objective& objective = rig_.objective;
    const double half = along.x[1] / 2;
    double square = 0;
    for (std::size_t i = 0; i < along.x.size(); ++i)
      square += objective.length_in_zone(along.x[i] - half, along.x[i] + half) * std::pow(along.with[i], 2);
    std::vector<double> efforts(rig_.jets.size(), NAN);
    for (long i = 0; i < std::ssize(efforts) && along.stable; ++i)
      efforts[i] = along.efforts[rig_.actuators.group_of(i)];
    return objective.weight * rig_.plant.grid.width() * square +
           objective.effort_cost(efforts, rig_.prices());
  }

  const Rig& rig_;
  const DesignedLaw& law_;
  LinearPlate plate_;
  InletFlow flow_;
  PlatePrediction sound_;
  std::map<int, PlatePrediction> by_dead_sensor_;
};

}  // namespace

std::unique_ptr<ReducedLoop> Plate::reduced_loop(const Rig& rig, const DesignedLaw& law,
                                                 const Monitor& monitor) const {
  return std::make_unique<PlateReducedLoop>(rig, law, monitor);
}

}  // namespace stillfilm
