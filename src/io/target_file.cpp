#include "io/target_file.hpp"

#include "io/scales_attributes.hpp"
#include "spectral/transform.hpp"

namespace stillfilm {

void add_setpoint(Dataset& data, const Setpoint& setpoint, const FourierGrid& grid) {
  data.add_axes(grid);
  const auto add_surface = [&](const char* name, const char* text, const Spectrum& waves) {
    for (double& value : data.add(name, {"z", "x"}, text) = Transform(grid).to_shown(waves)) value += 1;
  };
  add_surface("target", "thickness that is wanted", setpoint.target);
  add_surface("h", "nearest thickness that the jets can hold", setpoint.surface);
  data.add("steady_amplitude", {"actuator"}, "command that holds h") = setpoint.amplitudes;
  data.add("bias", {"actuator"}, "what is added to the law's command") = setpoint.bias;
  data.attributes.emplace_back("ramp", Setpoint::ramp);
}

Dataset target_dataset(const Setpoint& setpoint, const FourierGrid& grid, const std::vector<Point>& jets,
                       const Scales& scales) {
  Dataset data{.attributes = {{"title", "A surface to hold"}}};
  add_scales(data, scales);
  data.add_points("actuator", jets);
  add_setpoint(data, setpoint, grid);
  return data;
}

}  // namespace stillfilm
