// The law "lqg": the optimal gain, applied to a Kalman filter's estimate. It reads nothing but heights.
// On an open plate it is the same optimum, found as a filter.

#include <fmt/format.h>

#include "control/design/plate/flow_bank.hpp"
#include "control/laws/law.hpp"
#include "core/stopwatch.hpp"

namespace stillfilm {
namespace {

DesignedLaw design_lqg_law(const LawRequest& request, const Monitor& monitor) {
  if (request.saved_controller && !request.saved_gain)
    return sampled_law(request.rig, request.saved_controller);
  Design design = request.lqr_gain(monitor);
  auto [controller, filter] = design_lqg(request.rig, design, request.filter, monitor);
  DesignedLaw law =
      sampled_law(request.rig, request.saved_controller ? request.saved_controller : controller);
  law.design = std::move(design);
  law.filter = std::move(filter);
  law.advice = fmt::format(
      "Every unstable mode is reached and seen, but the amplitudes are held too long ({:.4g}) for this gain, "
      "or the loop is too fragile. Try a shorter sensors.interval or sensors.delay, or more sensors and "
      "actuators.",
      controller->timing.interval);
  return law;
}

DesignedLaw design_lqg_on_plate(const LawRequest& request, const Monitor& monitor) {
  const Rig& rig = request.rig;
  if (rig.sensors.positions.empty()) {
    throw InputError(
        "control.law = \"lqg\": on an open plate it needs point sensors; give sensors.positions, "
        "sensors.file or "
        "sensors.grid, or let `stillfilm place` find them");
  }
  const Stopwatch watch;
  std::shared_ptr<const ControllerModel> model = request.saved_controller;
  std::shared_ptr<const LinearPlate> plate;
  double zeroing_time = 0;
  if (!model && request.on_plate.adapt) {
    Rig designed = rig;
    designed.plant = request.design_plant();
    zeroing_time = request.on_plate.zeroing_time.value_or(usual_zeroing_time(designed.plant));
    model = std::make_shared<const ControllerModel>(design_flow_bank(designed, request.on_plate, monitor));
  } else if (!model) {
    plate =
        std::make_shared<const LinearPlate>(request.design_plant(), rig.actuators, rig.plant.grid.max_m());
    const InletFlow expected(plate->plant(), expected_inlet(rig.plant, rig.inlet));
    zeroing_time = zeroing_time_of(rig, plate->plant(), expected, request.on_plate);
    model = std::make_shared<const ControllerModel>(
        design_for_plate(rig, *plate, expected, request.on_plate, monitor));
  }
  DesignedLaw law = sampled_law(rig, model);
  warn_of_rounded_delay(law.chain.timing, rig.sensors.delay, monitor);
  if (!request.saved_controller)
    law.plate_design = {request.design_model, watch.seconds(), plate, zeroing_time};
  law.advice = request.saved_controller ? "Design a controller for this rig."
                                        : "Design it on the simulated model, or raise sensors.least_noise.";
  return law;
}

}  // namespace

extern const LawKind lqg_law = {.name = "lqg",
                                .design = design_lqg_law,
                                .design_on_plate = design_lqg_on_plate,
                                .designed = true,
                                .takes_gain_file = true,
                                .reads_sensors = true};

}  // namespace stillfilm
