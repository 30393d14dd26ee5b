// The law "lqg": the optimal gain, applied to a Kalman filter's estimate. It reads nothing but heights.

#include <fmt/core.h>

#include "control/laws/law.hpp"

namespace stillfilm {
namespace {

DesignedLaw design_lqg_law(const LawRequest& request, const Monitor& monitor) {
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

}  // namespace

extern const LawKind lqg_law = {.name = "lqg",
                                .design = design_lqg_law,
                                .designed = true,
                                .takes_gain_file = true,
                                .reads_sensors = true};

}  // namespace stillfilm
