// The law "proportional": a_i = −gain (h(x_i − offset, z_i) − 1).

#include <fmt/format.h>

#include "control/laws/law.hpp"

namespace stillfilm {
namespace {

DesignedLaw design_proportional(const LawRequest& request, const Monitor& /*monitor*/) {
  const FourierGrid& grid = request.rig.plant.grid;
  Gain gain(grid, Lattice(grid, request.rig.jets), 1);
  const double strength = -request.gain / grid.area();
  for (int i = 0; i < gain.lattice().cell_size(); ++i) {
    const Point at = gain.lattice().cell_position(i);
    const Point upstream{at.x - request.offset, at.z};
    PointSeries(grid, {&upstream, 1}).spread({&strength, 1}, gain.cell_spectrum(i, 0));
  }
  DesignedLaw law = continuous_law(request.rig, {std::move(gain)});
  law.advice = fmt::format(
      "The layout reaches every unstable mode, so the fault is the law's. Change control.gain = {} or "
      "control.offset = {}, add actuators, or use control.law = \"lqr\".",
      request.gain, request.offset);
  return law;
}

DesignedLaw design_proportional_on_plate(const LawRequest& request, const Monitor& monitor) {
  const Rig& rig = request.rig;
  const FourierGrid plate = rig.plant.grid.shown();
  std::vector<Point> sensors = rig.jets;
  for (Point& sensor : sensors) {
    sensor.x -= request.offset;
    if (sensor.x >= 0 && sensor.x <= plate.length()) continue;
    throw InputError(
        fmt::format("control.offset = {}: the jet at x = {:g} would read the film at x = {:g}, off the plate",
                    request.offset, sensor.x + request.offset, sensor.x));
  }
  const auto [along, across] = rig.jet_size.sigmas(plate);
  const double peak = 0.4 / along * (plate.nz() > 1 ? 0.4 / across : 1);
  const long count = std::ssize(sensors);
  DesignedLaw law = design_proportional(request, monitor);
  law.sampled = std::make_shared<const ControllerModel>(
      ControllerModel{.grid = plate,
                      .actuators = {plate, rig.jets},
                      .sensors = Lattice(plate, sensors),
                      .timing = {1 / std::max(5.0, 10 * peak * std::abs(request.gain)), 0, 1, rig.pumps.lag},
                      .form = FilterForm{.cancel = -request.gain * Matrix::Identity(count, count),
                                         .echo = Matrix::Zero(count, count)}});
  law.advice = fmt::format("Change control.gain = {} or control.offset = {}, or use control.law = \"lqg\".",
                           request.gain, request.offset);
  return law;
}

}  // namespace

extern const LawKind proportional_law = {
    .name = "proportional", .design = design_proportional, .design_on_plate = design_proportional_on_plate};

}  // namespace stillfilm
