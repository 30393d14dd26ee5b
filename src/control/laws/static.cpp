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
Gain gain_on_height(const Matrix& matrix, const Lattice& jets, const FourierGrid& grid,
                    const SensorSettings& sensors, int components) {
  Gain gain(grid, jets, components);
  PointSeries spikes(grid, sensors.positions, sensors.slope);
  for (int c = 0; c < jets.cell_size(); ++c) {
    Vector weights = matrix.row(jets.point(c)) / grid.area();
    weights(sensors.dead).setZero();
    spikes.spread({weights.data(), sensors.positions.size()}, gain.cell_spectrum(c, 0));
  }
  return gain;
}

DesignedLaw design_anew(const LawRequest& request, const Monitor& monitor) {
  const Rig& rig = request.rig;
  const Stopwatch watch;
  if (rig.actuators.count() > 1) {
    throw InputError(
        "control.law = \"static\": is designed for one group of actuators; for several, use \"lqg\"");
  }
  StaticGain found =
      static_gain(*request.system(), rig.jets, rig.sensors.positions, monitor, rig.sensors.slope);
  found.matrix /= rig.prices()[0];
  if (!found.stabilises) monitor.warn(no_static_gain);

  const DesignConditions conditions = request.conditions();
  const FourierGrid& grid = rig.plant.grid;
  // A guard needs an estimate of the surface, although the law does not.
  const auto with_estimator = [&] {
    const Design idle{conditions, Gain(grid, {grid, rig.jets}, conditions.states())};
    return *design_lqg(rig, idle, request.filter, monitor).controller;
  };
  ControllerModel model = rig.floor ? with_estimator() : ControllerModel::outline(rig, rig.plant.film);
  std::get<ModalForm>(model.form).direct = found.matrix;
  model.law = Law::static_output;

  DesignedLaw law = sampled_law(rig, std::make_shared<const ControllerModel>(std::move(model)));
  warn_of_rounded_delay(law.chain.timing, rig.sensors.delay, monitor);
  law.design = {
      .conditions = conditions,
      .gain = gain_on_height(found.matrix, found.jets, grid, rig.sensors.exact(), conditions.states()),
      .riccati_residual = found.gradient,
      .seconds = watch.seconds()};
  law.advice = found.stabilises
                   ? "The matrix is designed for readings that come at once. Try a shorter "
                     "sensors.interval, sensors.delay or actuators.delay, or control.law = \"lqg\"."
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
  if (request.saved_gain && !request.saved_controller) {
    throw InputError(
        "control.gain_file: control.law = \"static\" takes the controller.nc of its design, not gain.nc");
  }
  DesignedLaw law = request.saved_controller ? sampled_law(request.rig, request.saved_controller)
                                             : design_anew(request, monitor);
  if (request.saved_gain) law.design = request.saved_gain;
  if (law.design) law.design->method = "output feedback";
  const ControllerModel& model = *law.controller;
  const auto* form = std::get_if<ModalForm>(&model.form);
  if (!sensors.perfect() || !request.rig.actuators.steerable() || model.guard || form == nullptr) return law;

  // Perfect sensors are read continuously.
  law.chain.timing = {};
  law.chain.believed_delay = 0;
  Lattice jets = law.design ? law.design->gain.lattice() : model.actuators;
  if (!law.design || !sensors.dead.empty()) jets.adopt(1, 1, 0);
  law.linear = {gain_on_height(form->direct, jets, request.rig.plant.grid, sensors, 1)};
  return law;
}

}  // namespace

extern const LawKind static_law = {.name = "static",
                                   .design = design_static,
                                   .designed = true,
                                   .takes_gain_file = true,
                                   .reads_sensors = true};

}  // namespace stillfilm
