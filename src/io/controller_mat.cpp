#include "io/controller_mat.hpp"

#include "control/sensors/missing_reading.hpp"
#include "io/mat_file.hpp"
#include "io/rig_attributes.hpp"

namespace stillfilm {

int exported_version_of(const ControllerModel& model) { return is_plain(model) ? 2 : 3; }

Vector calm_readings(const ControllerModel& model) {
  Vector calm = Vector::Constant(model.sensor_count(), model.slope == 0 ? 1 : 0);
  if (model.dents) calm += Vector::Map(model.dents->at_sensors.data(), calm.size());
  return calm;
}

Matrix command_bounds(const ControllerModel& model) {
  Matrix bounds(model.actuators.count(), 3);
  for (long i = 0; i < bounds.rows(); ++i) {
    const ActuatorGroup& group = model.groups.of(i);
    bounds.row(i) << group.lowest(), group.highest(), group.rate.value_or(HUGE_VAL) * model.timing.interval;
  }
  return bounds;
}

void write_controller_mat(const std::filesystem::path& path, const StateSpace& observer,
                          const ControllerModel& model) {
  const auto [sensors, jets, guarded] = observer.shape;
  const Matrix on_amplitudes = observer.b.rightCols(jets), c = observer.c.topRows(jets),
               d = observer.d.topRows(jets);
  // The amplitudes are the commands, which closes the observer's own loop.
  MatVariables variables = {{{"A", observer.a + on_amplitudes * c},
                             {"B", observer.b.leftCols(sensors) + on_amplitudes * d},
                             {"C", c},
                             {"D", d},
                             {"E", on_amplitudes},
                             {"F", observer.forecast()}}};
  variables.add_number("Ts", model.timing.interval);
  variables.add_number("delay", model.timing.delay);
  variables.add_number("lag", model.groups.largest(&ActuatorGroup::lag));
  variables.add_number("format_version", exported_version_of(model));
  variables.add_number("lowest_reading", lowest_reading - std::abs(model.slope));
  variables.add_number("highest_reading", highest_reading - std::abs(model.slope));
  if (!is_plain(model)) {
    variables.add("calm", calm_readings(model));
    variables.add("bounds", command_bounds(model));
    for (const auto& [name, value] : {std::pair("actuator_bias", &ActuatorGroup::bias),
                                      {"actuator_lag", &ActuatorGroup::lag},
                                      {"actuator_delay", &ActuatorGroup::delay}})
      variables.add(name, Vector::Map(model.groups.each(jets, value).data(), jets));
  } else if (const std::optional<double> limit = model.groups.groups[0].limit) {
    variables.add_number("limit", *limit);
  }
  if (model.setpoint) {
    variables.add("bias", observer.bias.head(jets));
    variables.add("expected_bias", observer.bias.tail(sensors));
    variables.add_number("ramp", Setpoint::ramp);
  }
  variables.add_scales(model.scales, model.measures());
  variables.add_points("sensor", model.sensor_places());
  variables.add_points("actuator", model.actuator_places());
  write_mat_file(path, std::move(variables));
}

}  // namespace stillfilm
