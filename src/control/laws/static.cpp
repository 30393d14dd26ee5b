// The law "static": a = K (h(sensors) − 1), with the constant matrix K of least cost.

#include "control/design/static_gain.hpp"
#include "control/laws/law.hpp"
#include "core/stopwatch.hpp"

namespace stillfilm {
namespace {

constexpr const char* no_static_gain =
    "No constant matrix was found that stabilises the design model. Try more sensors or actuators, or "
    "control.law = \"lqg\".";

/// The same law as a gain on h: a weighted spike at each sensor.
Gain gain_on_height(const StaticGain& found, const Plant& plant, const std::vector<Point>& sensors) {
  Gain gain(plant.grid, found.jets, plant.layout().states());
  PointSeries spikes(plant.grid, sensors);
  for (int c = 0; c < found.jets.cell_size(); ++c) {
    const Vector weights = found.matrix.row(found.jets.point(c)) / plant.grid.area();
    spikes.spread({weights.data(), sensors.size()}, gain.cell_spectrum(c, 0));
  }
  return gain;
}

DesignedLaw design_anew(const LawRequest& request, const Monitor& monitor) {
  const Rig& rig = request.rig;
  const FourierGrid& grid = rig.plant.grid;
  const Stopwatch watch;
  const StaticGain found = static_gain(*request.system(), rig.jets, rig.sensors.positions, monitor);
  if (!found.stabilises) monitor.warn(no_static_gain);
  DesignedLaw law =
      sampled_law(rig, std::make_shared<const ControllerModel>(ControllerModel{
                           .grid = grid,
                           .actuators = {grid, rig.jets},
                           .sensors = Lattice(grid, rig.sensors.positions),
                           .timing = sampled_timing(rig.sensors.interval, rig.sensors.delay, rig.step),
                           .limit = rig.limit,
                           .direct = found.matrix}));
  law.design = {.conditions = {request.design_plant(), rig.jet_size, rig.objective.weight},
                .gain = gain_on_height(found, request.design_plant(), rig.sensors.positions),
                .riccati_residual = found.gradient,
                .seconds = watch.seconds()};
  law.advice = found.stabilises ? "The matrix is designed for readings that come at once. Try a shorter "
                                  "sensors.interval or sensors.delay, or control.law = \"lqg\"."
                                : no_static_gain;
  return law;
}

DesignedLaw design_static(const LawRequest& request, const Monitor& monitor) {
  const SensorSettings& sensors = request.rig.sensors;
  if (sensors.positions.empty()) {
    throw InputError(
        "control.law = \"static\": needs point sensors; give sensors.grid, sensors.count, sensors.positions "
        "or sensors.file");
  }
  const bool saved = request.saved_controller && request.saved_gain;
  DesignedLaw law =
      saved ? sampled_law(request.rig, request.saved_controller) : design_anew(request, monitor);
  Design& design = saved ? law.design.emplace(request.saved_gain.value()) : law.design.value();
  design.method = "output feedback";
  if (sensors.interval + sensors.delay + sensors.noise > 0) return law;

  // Perfect sensors are read continuously.
  law.chain.timing = {};
  law.linear = {Gain(design.gain.grid(), design.gain.lattice(), 1)};
  for (int c = 0; c < design.gain.lattice().cell_size(); ++c)
    law.linear->gain.cell_spectrum(c, 0) = design.gain.cell_spectrum(c, 0);
  return law;
}

}  // namespace

extern const LawKind static_law = {
    .name = "static", .design = design_static, .designed = true, .reads_sensors = true};

}  // namespace stillfilm
