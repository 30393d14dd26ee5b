#include "analysis/plate/row_trial.hpp"

#include <numeric>

#include "analysis/plate/plate_explanation.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

/// The modes that grow, and those that a row could mistake for them.
int last_mode_tried(const Plant& plant) {
  return std::min(plant.grid.max_m(), 4 * widest_growing_mode(plant) + 2);
}

}  // namespace

RowTrial::RowTrial(const LawRequest& request, bool zone_is_given, const Monitor& monitor)
    : request_(request),
      zone_is_given_(zone_is_given),
      quiet_{.stop_requested = monitor.stop_requested},
      designed_(request.design_plant(), request.rig.actuators, last_mode_tried(request.rig.plant)),
      simulated_(request.rig.plant, request.rig.actuators, last_mode_tried(request.rig.plant)),
      expected_(designed_.plant(), expected_inlet(request.rig.plant, request.rig.inlet)),
      flow_(request.rig.plant, predicted_inlet(request.rig)) {}

RowOutcome RowTrial::operator()(const std::vector<Point>& jets, const std::vector<Point>& sensors) {
  Rig rig = request_.rig;
  rig.move_jets(jets);
  rig.sensors.positions = sensors;
  if (!zone_is_given_)
    rig.objective.zone = {std::ranges::max(rig.jets, {}, &Point::x).x, rig.plant.grid.shown().length()};
  try {
    return outcome_on(rig);
  } catch (const NumericalError&) {
    return {};
  }
}

RowOutcome RowTrial::outcome_on(const Rig& rig) {
  const auto model = std::make_shared<const ControllerModel>(
      design_for_plate(rig, designed_, expected_, request_.on_plate, quiet_));
  const LinearPlate& plate = designed_.plant().model == rig.plant.model ? designed_ : simulated_;
  const PlatePrediction linear = (zone_is_given_ ? predict_along_plate : predict_at_outlet)(
      rig, plate, flow_, sampled_law(rig, model), quiet_, without_);
  without_ = linear.without;
  if (!linear.stable) return {};
  if (!large_) large_.emplace(rig, flow_, model->timing.interval, quiet_);
  const std::size_t first = linear.index_at(rig.objective.zone[0]),
                    last = linear.index_at(rig.objective.zone[1]);
  const auto over_zone = [&](const std::vector<double>& rms) {
    return std::sqrt(std::inner_product(&rms[first], &rms[last] + 1, &rms[first], 0.0) /
                     (1.0 + last - first));
  };
  return {over_zone(large_->with_law(rig, linear, quiet_)), over_zone(linear.with)};
}

}  // namespace stillfilm
