#include "io/controller_mat.hpp"

#include "control/sensors/missing_reading.hpp"
#include "io/mat_file.hpp"

namespace stillfilm {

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
  variables.add_number("lag", model.timing.lag);
  variables.add_number("format_version", exported_controller_version);
  variables.add_number("lowest_reading", lowest_reading);
  variables.add_number("highest_reading", highest_reading);
  if (model.limit) variables.add_number("limit", *model.limit);
  if (model.setpoint) {
    variables.add("bias", observer.bias.head(jets));
    variables.add("expected_bias", observer.bias.tail(sensors));
    variables.add_number("ramp", Setpoint::ramp);
  }
  variables.add_scales(model.scales, model.grid.nz() == 1);
  variables.add_points("sensor", model.sensors.value().positions());
  variables.add_points("actuator", model.actuators.positions());
  write_mat_file(path, std::move(variables));
}

}  // namespace stillfilm
