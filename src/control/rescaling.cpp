#include "control/rescaling.hpp"

namespace stillfilm {
namespace {

/// The same for all that lies on a grid.
struct Conversion {
  Conversion(const UnitChange& units, const FourierGrid& old)
      : length(units.length), time(units.time), flow(units.flow(old.nz() == 1)), grid(old.scaled(length)) {}
  Conversion(const Scales& from, const Scales& to, const FourierGrid& old)
      : Conversion(UnitChange::between(from, to), old) {}

  std::vector<Point> of(std::vector<Point> points) const {
    for (Point& point : points) point = {length * point.x, length * point.z};
    return points;
  }

  Lattice of(const Lattice& old) const {
    Lattice lattice(grid, of(old.positions()));
    lattice.adopt(old.columns(), old.rows(), old.shear());
    return lattice;
  }

  double length, time, flow;
  FourierGrid grid;
};

void convert_rig(Rig& rig, const Conversion& to) {
  const auto convert = [](std::optional<double>& value, double factor) {
    if (value) *value *= factor;
  };
  rig.jets = to.of(rig.jets);
  convert(rig.jet_size.diameter, to.length);
  convert(rig.limit, to.flow);
  convert(rig.floor, to.length);
  rig.pumps.lag *= to.time;
  rig.dither *= to.flow;
  rig.dead_time *= to.time;
  for (double& x : rig.objective.zone) x *= to.length;

  SensorSettings& sensors = rig.sensors;
  sensors.positions = to.of(sensors.positions);
  sensors.noise *= to.length;
  for (double& offset : sensors.offset) offset *= to.length;
  for (double& drift : sensors.drift) drift *= to.length / to.time;
  for (double* time : {&sensors.interval, &sensors.delay, &sensors.warm_up}) *time *= to.time;
  // The step belongs to the rig only where it stands in for the interval.
  if (sensors.interval == 0) rig.step *= to.time;

  rig.inlet.noise *= to.length;
  convert(rig.inlet.cutoff, 1 / to.time);
  for (InletWave& wave : rig.inlet.waves) {
    wave.amplitude *= to.length;
    wave.frequency /= to.time;
  }
}

}  // namespace

// A flat film carries a flow in proportion to h³/μ, and its speed is in proportion to that flow over h.
UnitChange UnitChange::to_other_liquid(double flow_rate, double viscosity) {
  const double thickness = std::cbrt(flow_rate * viscosity);
  return {1 / thickness, thickness / viscosity};
}

Film with_other_liquid(Film film, double flow_rate, double viscosity) {
  const double thickness = std::cbrt(flow_rate * viscosity);
  film.reynolds *= flow_rate / viscosity;
  film.capillary *= viscosity * flow_rate / thickness;
  if (film.fluid) {
    film.fluid->viscosity *= viscosity;
    film.fluid->thickness *= thickness;
  }
  return film;
}

Rig converted(Rig rig, const Film& film, const UnitChange& units) {
  Plant& plant = rig.plant;
  const Conversion to(units, plant.grid.shown());
  plant = prepared({plant.model, film, to.grid, plant.ny, {}, plant.inputs});
  convert_rig(rig, to);
  return rig;
}

Design rescaled(const Design& design, const Scales& scales) {
  const Gain& old = design.gain;
  const Conversion to(design.conditions.scales, scales, old.grid());
  Design result = design;
  DesignConditions& conditions = result.conditions;
  conditions.plant.grid = to.grid;
  conditions.lag *= to.time;
  conditions.scales = scales;
  if (conditions.jet_size.diameter) *conditions.jet_size.diameter *= to.length;

  result.gain = Gain(to.grid, to.of(old.lattice()), old.components());
  const StateLayout layout = conditions.plant.layout();
  for (int s = 0; s < old.components(); ++s) {
    // Every other state is a velocity.
    const bool flux = s == layout.find("q") || s == layout.find("r");
    const double state = s == 0 ? to.length : (flux ? to.length : 1) * to.length / to.time;
    const double factor = to.flow / state * old.grid().area() / to.grid.area();
    for (int c = 0; c < old.lattice().cell_size(); ++c) {
      for (Complex& value : result.gain.cell_spectrum(c, s) = old.cell_spectrum(c, s)) value *= factor;
    }
  }
  return result;
}

ControllerModel rescaled(ControllerModel model, const Scales& scales) {
  const Conversion to(model.scales, scales, model.grid);
  model.scales = scales;
  model.grid = to.grid;
  model.actuators = to.of(model.actuators);
  if (model.sensors) model.sensors = to.of(*model.sensors);
  for (double* time : {&model.timing.interval, &model.timing.delay, &model.timing.lag}) *time *= to.time;
  if (model.limit) *model.limit *= to.flow;

  const double gain = to.flow / to.length;
  std::visit([&](auto& form) { form.rescale(to.time, gain); }, model.form);
  if (model.setpoint) {
    Setpoint setpoint = *model.setpoint;
    for (std::vector<double>* flows : {&setpoint.bias, &setpoint.amplitudes}) {
      for (double& flow : *flows) flow *= to.flow;
    }
    for (std::vector<double>* heights : {&setpoint.watched_bias, &setpoint.expected_bias}) {
      for (double& height : *heights) height *= to.length;
    }
    for (Spectrum* field : {&setpoint.surface, &setpoint.target}) {
      for (Complex& c : *field) c *= to.length;
    }
    model.setpoint = std::make_shared<const Setpoint>(std::move(setpoint));
  }
  if (model.guard) model.guard->rescale(gain);
  return model;
}

LawRequest rescaled(LawRequest request, const Film& film) {
  const Scales scales(film);
  const UnitChange to = UnitChange::between(Scales(request.rig.plant.film), scales);
  request.rig = converted(std::move(request.rig), film, to);
  request.gain *= to.flow(request.rig.plant.grid.nz() == 1) / to.length;
  request.offset *= to.length;
  request.shared_system = nullptr;
  if (request.saved_gain) request.saved_gain = rescaled(*request.saved_gain, scales);
  if (request.saved_controller)
    request.saved_controller =
        std::make_shared<const ControllerModel>(rescaled(*request.saved_controller, scales));
  return request;
}

}  // namespace stillfilm
