#include <algorithm>
#include <cmath>

#include "analysis/plate/large_waves.hpp"
#include "analysis/plate/plate_explanation.hpp"
#include "control/design/plate/span_classes.hpp"
#include "domain/plate/plate.hpp"

namespace stillfilm {
namespace {

std::vector<int> one_in_each(const std::vector<int>& points, std::size_t stride) {
  std::vector<int> chosen;
  for (std::size_t i = 0; i < points.size(); i += stride) chosen.push_back(points[i]);
  return chosen;
}

std::shared_ptr<const LinearPlate> linear_plate_of(const Rig& rig, int last_m) {
  return std::make_shared<const LinearPlate>(rig.plant, rig.actuators,
                                             std::min(last_m, rig.plant.grid.max_m()));
}

class PlateTrial final : public LoopTrial {
 public:
  PlateTrial(const LawRequest& request, const DesignedLaw& law, double outlet_ratio, const Monitor& monitor)
      : LoopTrial(request, law, outlet_ratio), inlet_(rig().plant, predicted_inlet(rig())) {
    const auto rms_on = [&](BarePlate& bare) {
      const PlatePrediction outlet = predict_at_outlet(rig(), *bare.plate, inlet_, law, monitor);
      bare.outlet = outlet.without;
      return outlet.with.back();
    };
    const int all = rig().plant.grid.max_m();
    const bool shared = law.plate_design && law.plate_design->model == rig().plant.model;
    whole_plate_.plate = shared ? law.plate_design->plate : linear_plate_of(rig(), all);
    const double whole = rms_on(whole_plate_);
    if (whole_plate_.outlet.back() > saturated_rms) {
      const PlatePrediction linear{.x = {places_along(rig()).back()}, .without = whole_plate_.outlet};
      tallest_ = LargeWaves(rig(), inlet_, std::nullopt, monitor).without_law(linear, monitor).back();
    }
    own_ = whole / std::min(whole_plate_.outlet.back(), tallest_);
    // The damped modes take most of the time, so they are left out as far as the outlet does not notice.
    for (int last = widest_growing_mode(rig().plant); 2 * last < all; last += 1 + last / 2) {
      few_modes_.plate = linear_plate_of(rig(), last);
      const double rms = rms_on(few_modes_);
      if (std::abs(rms / std::min(few_modes_.outlet.back(), tallest_) / own_ - 1) < 0.005) return;
    }
    few_modes_ = whole_plate_;
  }

  double own_measure(double /*assessed*/) const override { return own_; }
  bool searches_roughly() const override { return few_modes_.plate != whole_plate_.plate; }

 private:
  struct BarePlate {
    std::shared_ptr<const LinearPlate> plate;
    std::vector<double> outlet;  // Its rms with no law; empty until it is known.
  };

  // A loop may begin to ring at a frequency that never reaches the outlet, so that has its own hazard.
  TrialResult judge(const ChangedLoop& loop, const RigChange& change, Care care,
                    const Monitor& monitor) const override {
    const bool same_film = change.keeps_film();
    const Rig& real = loop.rig;
    BarePlate bare = care == Care::exact ? whole_plate_ : few_modes_;
    if (!same_film)
      bare = {linear_plate_of(real, std::max(bare.plate->last_m(), widest_growing_mode(real.plant)))};
    const InletFlow inlet = same_film ? inlet_ : InletFlow(real.plant, predicted_inlet(real));
    const PlatePrediction outlet =
        predict_at_outlet(real, *bare.plate, inlet, loop.law, monitor, bare.outlet);
    if (!outlet.stable) return {HUGE_VAL, {}};
    const double ratio = outlet.with.back() / std::min(outlet.without.back(), tallest_);
    // The ratio is about in proportion to a small fault, and exponential in a large one.
    const double hazard = ratio < limit() ? ratio / limit() - 1 : std::log(ratio / limit());
    return {ratio, {ratio < limit(), {{0, hazard}, {1, -outlet.clearance}}}};
  }

  Points distinct_among(const std::vector<Point>& sensors, bool as_designed) const override {
    const SpanClasses classes(rig().plant.grid, rig().jets, sensors, as_designed, rig().actuators.drives);
    return {one_in_each(classes.jets.points, classes.order),
            one_in_each(classes.sensors.points, classes.order)};
  }

  InletFlow inlet_;
  BarePlate whole_plate_, few_modes_;
  double tallest_ = HUGE_VAL;  // The rms at which the waves level off with no law, if they do.
  double own_ = NAN;
};

}  // namespace

std::unique_ptr<LoopTrial> Plate::loop_trial(const LawRequest& request, const DesignedLaw& law,
                                             double outlet_ratio, const Monitor& monitor) const {
  return std::make_unique<PlateTrial>(request, law, outlet_ratio, monitor);
}

}  // namespace stillfilm
