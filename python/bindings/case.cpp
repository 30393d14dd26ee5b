#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/map.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/string_view.h>
#include <nanobind/stl/tuple.h>
#include <nanobind/stl/vector.h>

#include <set>

#include "arrays.hpp"
#include "bindings.hpp"
#include "case/build.hpp"
#include "case/heights/height_samples.hpp"
#include "case/keys.hpp"
#include "case/layout.hpp"
#include "case/settings.hpp"
#include "case/text.hpp"
#include "case/write.hpp"
#include "control/laws/law_kind.hpp"
#include "core/serial_blas.hpp"
#include "long_call.hpp"
#include "stillfilm/case_file.hpp"
#include "workflows/run/automatic_grid.hpp"

namespace stillfilm::python {

namespace {

/// Its name, units, comment and values.
using Variable = std::tuple<std::string, std::string, std::string, InputVector>;
/// The heights, the length of a row of them, and the axes.
using LabelledArray = std::tuple<Variable, std::size_t, std::vector<Variable>>;

LabelledValues labelled_values(const Variable& variable) {
  const auto& [name, units, comment, values] = variable;
  return {name, units, comment, {values.data(), values.data() + values.size()}};
}

Case read_case_with_arrays(const std::filesystem::path& file, const std::vector<std::string>& overrides,
                           const std::map<std::string, LabelledArray>& given) {
  std::map<std::string, HeightArray> owned;
  HeightArrays arrays;
  for (const auto& [section, parts] : given) {
    const auto& [h, columns, axes] = parts;
    HeightArray& array = owned[section] = {labelled_values(h), columns, {}};
    for (const Variable& axis : axes) array.axes.push_back(labelled_values(axis));
    arrays[section] = &array;
  }
  return build_case(settings_of(file.empty() ? "" : read_input_file(file), overrides, file), arrays);
}

/// For each group without a limit, one that lets it move as much liquid as a wave holds.
std::map<std::string, double> missing_limits(const Case& c) {
  constexpr double mean_blowing = 0.25, row_flow = 0.2;  // In a box; on a plate, for each unit of span.
  const FourierGrid grid = grid_of(c);
  std::map<std::string, double> limits;
  for (int index = 0; const ActuatorGroup& group : actuator_set_of(c).groups) {
    const std::vector<Point> points = group_positions(c, index);
    const std::string key = section_of_group(index++) + ".limit";
    if (group.limit) continue;
    std::set<double> rows;
    for (const Point point : points) rows.insert(point.x);
    const double flow =
        is_plate(c) ? row_flow * static_cast<double>(rows.size()) / grid.length() : mean_blowing;
    const double swing =
        flow * grid.area() / static_cast<double>(points.size()) / std::abs(group.worth(grid, c.film));
    limits[key] = std::abs(group.bias) + (group.dry() && group.bias > 0 ? group.bias : swing);
  }
  return limits;
}

std::tuple<std::vector<double>, std::vector<double>> command_bounds(const Case& c) {
  const ActuatorSet actuators = actuator_set_of(c);
  return {actuators.each(actuator_count(c), &ActuatorGroup::lowest),
          actuators.each(actuator_count(c), &ActuatorGroup::highest)};
}

}  // namespace

void bind_case(nb::module_& module) {
  module.def("key_names", &key_names);
  module.def("read_case", &read_case_with_arrays, nb::arg("file"), nb::arg("overrides"),
             nb::arg("arrays") = nb::dict());
  nb::class_<Case>(module, "Case")
      .def_prop_ro("toml", [](const Case& c) { return to_toml(c); })
      .def_prop_ro("nx", [](const Case& c) { return c.grid.nx; })
      .def_prop_ro("nz", [](const Case& c) { return c.grid.nz; })
      .def_prop_ro("length", [](const Case& c) { return c.domain.length; })
      .def_prop_ro("width", [](const Case& c) { return c.domain.width; })
      .def_prop_ro("open", [](const Case& c) { return is_plate(c); })
      .def_prop_ro("start", [](const Case& c) { return c.simulation.start; })
      .def_prop_ro("end", [](const Case& c) { return c.simulation.end; })
      .def_prop_ro("dt", [](const Case& c) { return dt_of(c.simulation); })
      .def_prop_ro("accuracy", [](const Case& c) { return c.simulation.accuracy; })
      .def("with_accuracy",
           [](Case c, double accuracy) {
             c.simulation.accuracy = accuracy;
             return c;
           })
      .def("without_delay",
           [](Case c) {
             c.sensors.delay = 0;
             return c;
           })
      .def("with_chosen_grid",
           [](Case c, bool own_law) {
             const SerialBlas serial_blas;
             long_call([&](const Monitor& monitor) { c = with_chosen_grid(c, own_law, monitor); });
             return c;
           })
      .def_prop_ro("weight", [](const Case& c) { return c.control.weight; })
      .def_prop_ro("cost_terms", [](const Case& c) { return rig_of(c).objective.terms(); })
      .def("__getstate__", [](const Case& c) { return to_toml(c); })
      .def("__setstate__", [](Case* c, const std::string& text) { new (c) Case(parse_case(text)); })
      .def_prop_ro("missing_limits", &missing_limits)
      .def_prop_ro("command_bounds", &command_bounds)
      .def_prop_ro("wave_speed", [](const Case& c) { return FilmConstants(c.film).wave_speed(); })
      .def_prop_ro("reversed", [](const Case& c) { return is_reversed(c); })
      .def_prop_ro("reads_slopes", [](const Case& c) { return c.sensors.kind == Sensor::slope; })
      .def_prop_ro("reads_sensors", [](const Case& c) { return kind_of(law_of(c)).reads_sensors; })
      .def_prop_ro("sensor_interval", [](const Case& c) { return c.sensors.interval; })
      .def_prop_ro("sensor_delay", [](const Case& c) { return c.sensors.delay; })
      .def_prop_ro("actuators", [](const Case& c) { return points_to_numpy(actuator_positions(c)); })
      .def_prop_ro("sensors", [](const Case& c) { return points_to_numpy(sensor_positions(c)); });
}

}  // namespace stillfilm::python
