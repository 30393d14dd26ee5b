#include "io/fields_file.hpp"

#include <fmt/core.h>

#include <algorithm>

#include "case/layout.hpp"
#include "case/names.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

NetcdfLayout::Variable scaled_variable(const char* name, std::vector<std::string> dimensions,
                                       const char* long_name, const char* scale) {
  return {name,
          std::move(dimensions),
          {{"long_name", long_name}, {"units", "1"}, {"comment", fmt::format("in {}", scale)}}};
}

NetcdfLayout fields_layout(const Case& c, std::size_t actuators) {
  const char* length = "mean film thicknesses";
  const std::vector<std::string> field = {"time", "z", "x"};
  NetcdfLayout layout;
  layout.dimensions = {
      {"time", NetcdfLayout::unlimited}, {"z", c.grid.nz}, {"x", c.grid.nx}, {"actuator", actuators}};
  layout.variables = {
      scaled_variable("time", {"time"}, "time since control starts", "thickness / surface speed"),
      scaled_variable("z", {"z"}, "spanwise position", length),
      scaled_variable("x", {"x"}, "streamwise position", length),
      scaled_variable("actuator_x", {"actuator"}, "streamwise position of the actuator", length),
      scaled_variable("actuator_z", {"actuator"}, "spanwise position of the actuator", length),
      scaled_variable("h", field, "film thickness", length),
      scaled_variable("q", field, "streamwise flux", "thickness * surface speed"),
      scaled_variable("f", field, "blowing velocity at the wall", "surface speeds"),
      scaled_variable("amplitude", {"time", "actuator"}, "volume flow rate of the actuator",
                      c.grid.nz == 1 ? "thickness * surface speed" : "thickness^2 * surface speed")};
  // x and z get no axis, because ParaView would take them for longitude and latitude and draw a globe.
  layout.variables.front().attributes.emplace_back("axis", "T");
  layout.variables.back().attributes.emplace_back("coordinates", "actuator_x actuator_z");
  layout.attributes = {{"Conventions", "CF-1.8"},           {"title", "A falling liquid film"},
                       {"model", name(c.simulation.model)}, {"reynolds", c.film.reynolds},
                       {"capillary", c.film.capillary},     {"angle_rad", c.film.angle_rad},
                       {"domain_length", c.domain.length},  {"domain_width", c.domain.width}};
  return layout;
}

std::vector<double> evenly_spaced_points(int count, double period) {
  std::vector<double> points(count);
  for (int i = 0; i < count; ++i) points[i] = i * period / count;
  return points;
}

}  // namespace

FieldsFile::FieldsFile(NetcdfFile file) : file_(std::move(file)), records_(file_.shape("time").at(0)) {}

FieldsFile FieldsFile::create(const std::filesystem::path& path, const Case& c) {
  std::vector<double> actuator_x, actuator_z;
  for (const Point& point : actuator_positions(c)) {
    actuator_x.push_back(point.x);
    actuator_z.push_back(point.z);
  }
  NetcdfFile file = NetcdfFile::create(path, fields_format, fields_layout(c, actuator_x.size()));
  file.write("z", evenly_spaced_points(c.grid.nz, c.domain.width));
  file.write("x", evenly_spaced_points(c.grid.nx, c.domain.length));
  file.write("actuator_x", actuator_x);
  file.write("actuator_z", actuator_z);
  file.commit();
  return FieldsFile(std::move(file));
}

FieldsFile FieldsFile::resume(const std::filesystem::path& path, const Case& c, std::size_t records,
                              double time) {
  {
    // The file has fewer records than the series if the user once deleted it, so the times decide.
    const NetcdfFile file = NetcdfFile::append(path, fields_format, records);
    const std::vector<double> times = file.read("time");
    records = std::count_if(times.begin(), times.end(), [&](double t) { return t <= time; });
    const std::vector<std::size_t> shape = {times.size(), std::size_t(c.grid.nz), std::size_t(c.grid.nx)};
    if (file.shape("h") != shape || (records > 0 && times[records - 1] != time)) {
      throw InputError(
          fmt::format("{} does not lead up to the checkpoint at t = {}; move it away to resume "
                      "without the earlier fields",
                      path.string(), time));
    }
  }
  return FieldsFile(NetcdfFile::append(path, fields_format, records));
}

void FieldsFile::append(const Record& record) {
  file_.write("time", {&record.time, 1}, records_);
  file_.write("h", record.h, records_);
  file_.write("q", record.q, records_);
  file_.write("f", record.f, records_);
  file_.write("amplitude", record.amplitudes, records_);
  file_.commit();
  ++records_;
}

}  // namespace stillfilm
