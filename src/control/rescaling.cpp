#include "control/rescaling.hpp"

namespace stillfilm {
namespace {

/// The same for all that lies on a grid.
struct Conversion : UnitChange {
  Conversion(const UnitChange& units, const FourierGrid& old) : UnitChange(units), grid(old.scaled(length)) {}
  Conversion(const Scales& from, const Scales& to, const FourierGrid& old)
      : Conversion(UnitChange::between(from, to), old) {}

  std::vector<Point> of(std::vector<Point> points) const {
    for (Point& point : points) point = {length * point.x, length * point.z};
    return points;
  }
  Lattice of(const Lattice& old) const {
    Lattice lattice(grid, of(old.positions()), old.labels());
    lattice.adopt(old.columns(), old.rows(), old.shear());
    return lattice;
  }
  ActuatorSet of(ActuatorSet actuators) const {
    for (ActuatorGroup& group : actuators.groups) {
      const double factor = amplitude(group.measure(grid));
      convert(group.size.diameter, length);
      convert(group.limit, factor);
      convert(group.rate, factor / time);
      group.bias *= factor;
      group.lag *= time;
      group.delay *= time;
    }
    return actuators;
  }
  static void convert(std::optional<double>& value, double factor) {
    if (value) *value *= factor;
  }

  FourierGrid grid;
};

void convert_rig(Rig& rig, const Conversion& to) {
  rig.jets = to.of(rig.jets);
  rig.actuators = to.of(rig.actuators);
  Conversion::convert(rig.floor, to.length);
  rig.dither *= to.amplitude(rig.measures()[0]);
  for (double& x : rig.objective.zone) x *= to.length;
  // No prediction counts it.
  rig.draught = {};

  SensorSettings& sensors = rig.sensors;
  const double reading = to.reading(sensors.slope);
  sensors.positions = to.of(sensors.positions);
  sensors.noise *= reading;
  for (double& offset : sensors.offset) offset *= reading;
  for (double& drift : sensors.drift) drift *= reading / to.time;
  for (double* time : {&sensors.interval, &sensors.delay, &sensors.warm_up}) *time *= to.time;
  // The step belongs to the rig only where it stands in for the interval.
  if (sensors.interval == 0) rig.step *= to.time;

  rig.inlet.noise *= to.length;
  Conversion::convert(rig.inlet.cutoff, 1 / to.time);
  for (InletWave& wave : rig.inlet.waves) {
    wave.amplitude *= to.length;
    wave.frequency /= to.time;
  }
}

void multiply_all(std::vector<double>& values, double factor) {
  for (double& value : values) value *= factor;
}

}  // namespace

// A flat film carries a flow in proportion to h³/μ, and its speed is in proportion to that flow over h. Its
// stress is that of its weight.
UnitChange UnitChange::to_other_liquid(double flow_rate, double viscosity) {
  const double thickness = std::cbrt(flow_rate * viscosity);
  return {1 / thickness, thickness / viscosity, 1 / thickness};
}

FormUnits UnitChange::of_form(const ControllerModel& model) const {
  FormUnits units{time, Vector(model.actuators.count()), length / reading(model.slope)};
  for (long i = 0; const Measure measure : model.measures())
    units.gains[i++] = amplitude(measure) / reading(model.slope);
  return units;
}

Film with_other_liquid(Film film, double flow_rate, double viscosity) {
  const double thickness = std::cbrt(flow_rate * viscosity);
  film.reynolds *= flow_rate / viscosity;
  film.wall_speed *= thickness / flow_rate;
  film.capillary *= viscosity * flow_rate / thickness;
  if (film.heat) {
    film.heat->prandtl *= viscosity;
    film.heat->surface *= thickness;
    film.heat->marangoni /= thickness * thickness;
  }
  if (film.solute) film.solute->schmidt *= viscosity;
  if (film.fluid) {
    film.fluid->viscosity *= viscosity;
    film.fluid->thickness *= thickness;
  }
  return film;
}

Rig converted(Rig rig, const Film& film, const UnitChange& units) {
  Plant& plant = rig.plant;
  const Conversion to(units, plant.grid.shown());
  plant = prepared({plant.model, film, to.grid, plant.ny, {}, stretched(plant.inputs, to.length)});
  convert_rig(rig, to);
  return rig;
}

Design rescaled(const Design& design, const Scales& scales) {
  const Gain& old = design.gain;
  const Conversion to(design.conditions.scales, scales, old.grid());
  Design result = design;
  DesignConditions& conditions = result.conditions;
  conditions.plant.grid = to.grid;
  conditions.plant.inputs = stretched(conditions.plant.inputs, to.length);
  conditions.actuators = to.of(conditions.actuators);
  conditions.scales = scales;

  result.gain = Gain(to.grid, to.of(old.lattice()), old.components());
  const StateLayout layout = conditions.plant.layout();
  for (int s = 0; s < old.components(); ++s) {
    // The inputs that lag come last, and all states but h and T are velocities or fluxes.
    const bool warmth = layout.has("T") && s >= layout.find("T") && s < layout.find("u");
    const bool flux = s == layout.find("q") || s == layout.find("r");
    const double state =
        s == 0 ? to.length
        : s >= layout.states()
            ? to.input(conditions.actuators.groups[conditions.lagging()[s - layout.states()]])
        : warmth ? to.warmth
                 : (flux ? to.length : 1) * to.length / to.time;
    for (int c = 0; c < old.lattice().cell_size(); ++c) {
      const Measure measure = conditions.actuators.of(old.lattice().point(c)).measure(to.grid);
      const double factor = to.amplitude(measure) / state * old.grid().area() / to.grid.area();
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
  for (double* time : {&model.timing.interval, &model.timing.delay}) *time *= to.time;
  model.groups = to.of(model.groups);
  const FormUnits units = to.of_form(model);
  const double reading = to.reading(model.slope);
  std::visit([&](auto& form) { form.rescale(units, model); }, model.form);
  if (model.dents) {
    Dents dents{model.dents->at_sensors, model.dents->at_jets};
    multiply_all(dents.at_sensors, reading);
    multiply_all(dents.at_jets, to.length);
    model.dents = std::make_shared<const Dents>(std::move(dents));
  }
  if (model.setpoint) {
    Setpoint setpoint = *model.setpoint;
    for (std::vector<double>* flows : {&setpoint.bias, &setpoint.amplitudes}) {
      for (long i = 0; double& flow : *flows) flow *= units.gains[i++] * reading;
    }
    multiply_all(setpoint.watched_bias, to.length);
    multiply_all(setpoint.expected_bias, reading);
    for (Spectrum* field : {&setpoint.surface, &setpoint.target}) {
      for (Complex& c : *field) c *= to.length;
    }
    model.setpoint = std::make_shared<const Setpoint>(std::move(setpoint));
  }
  if (model.guard) model.guard->rescale(units.gains / units.height);
  return model;
}

LawRequest rescaled(LawRequest request, const Film& film) {
  const Scales scales(film);
  const UnitChange to = UnitChange::between(Scales(request.rig.plant.film), scales);
  request.rig = converted(std::move(request.rig), film, to);
  request.gain *= to.amplitude(request.rig.measures()[0]) / to.length;
  request.offset *= to.length;
  request.shared_system = nullptr;
  if (request.saved_gain) request.saved_gain = rescaled(*request.saved_gain, scales);
  if (request.saved_controller)
    request.saved_controller =
        std::make_shared<const ControllerModel>(rescaled(*request.saved_controller, scales));
  return request;
}

}  // namespace stillfilm
