// The law "proportional": a_i = −gain (h(x_i − offset, z_i) − 1).

#include <fmt/format.h>

#include "control/laws/law.hpp"

namespace stillfilm {
namespace {

DesignedLaw proportional_field_law(const LawRequest& request) {
  const Rig& rig = request.rig;
  const FourierGrid& grid = rig.plant.grid;
  const std::vector<double> equivalents = rig.equivalents();
  Gain gain(grid, Lattice(grid, rig.jets, rig.actuators.drives), 1);
  for (int i = 0; i < gain.lattice().cell_size(); ++i) {
    const Point at = gain.lattice().cell_position(i);
    const Point upstream{at.x - request.offset, at.z};
    const double strength = -request.gain * equivalents[gain.lattice().point(i)] / grid.area();
    PointSeries(grid, {&upstream, 1}).spread({&strength, 1}, gain.cell_spectrum(i, 0));
  }
  return continuous_law(rig, {std::move(gain)});
}

Matrix proportional_matrix(const LawRequest& request) {
  const std::vector<double> equivalents = request.rig.equivalents();
  return (-request.gain * Vector::Map(equivalents.data(), std::ssize(equivalents))).asDiagonal();
}

/// All but the form, of a controller that reads the same heights at this interval.
ControllerModel as_controller(const LawRequest& request, double interval) {
  const Rig& rig = request.rig;
  const FourierGrid grid = rig.plant.grid.shown();
  std::vector<Point> sensors = rig.jets;
  for (Point& sensor : sensors) sensor.x -= request.offset;
  return {.grid = grid,
          .actuators = {grid, rig.jets, rig.actuators.drives},
          .sensors = Lattice(grid, sensors),
          .timing = {interval},
          .groups = rig.actuators};
}

DesignedLaw design_proportional(const LawRequest& request, const Monitor& /*monitor*/) {
  DesignedLaw law = proportional_field_law(request);
  if (!request.rig.actuators.prompt()) {
    ControllerModel model = as_controller(request, law.chain.timing.interval);
    model.form = ModalForm{.direct = proportional_matrix(request)};
    law.sampled = std::make_shared<const ControllerModel>(std::move(model));
    law.linear.reset();
  }
  law.advice = fmt::format(
      "The layout reaches every unstable mode, so the fault is the law's. Change control.gain = {} or "
      "control.offset = {}, add actuators, or use control.law = \"lqr\".{}",
      request.gain, request.offset,
      request.rig.actuators.groups[0].worth(request.rig.plant.grid, request.rig.plant.film) < 0 &&
              request.gain > 0
          ? " Air or heat must push on the crests, so its gain is negative."
          : "");
  return law;
}

DesignedLaw design_proportional_on_plate(const LawRequest& request, const Monitor& /*monitor*/) {
  const Rig& rig = request.rig;
  const FourierGrid plate = rig.plant.grid.shown();
  for (const Point jet : rig.jets) {
    const Point sensor{jet.x - request.offset, jet.z};
    if (sensor.x >= 0 && sensor.x <= plate.length()) continue;
    throw InputError(
        fmt::format("control.offset = {}: the jet at x = {:g} would read the film at x = {:g}, off the plate",
                    request.offset, plate.facing(jet).x, plate.facing(sensor).x));
  }
  const ActuatorGroup& first = rig.actuators.groups[0];
  const auto [along, across] = first.size.sigmas(plate);
  const double peak = std::abs(first.worth(plate, rig.plant.film)) * 0.4 / along *
                      (plate.nz() > 1 && !first.slot ? 0.4 / across : 1 / plate.width());

  DesignedLaw law = proportional_field_law(request);
  ControllerModel model = as_controller(request, law.chain.timing.sampled()
                                                     ? law.chain.timing.interval
                                                     : 1 / std::max(5.0, 10 * peak * std::abs(request.gain)));
  const Matrix cancel = proportional_matrix(request);
  model.form = FilterForm{.cancel = cancel, .echo = 0 * cancel};
  law.sampled = std::make_shared<const ControllerModel>(std::move(model));
  law.advice = fmt::format("Change control.gain = {} or control.offset = {}, or use control.law = \"lqg\".",
                           request.gain, request.offset);
  return law;
}

}  // namespace

extern const LawKind proportional_law = {
    .name = "proportional", .design = design_proportional, .design_on_plate = design_proportional_on_plate};

}  // namespace stillfilm
