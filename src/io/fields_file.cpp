#include "io/fields_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <map>

#include "case/build.hpp"
#include "case/layout.hpp"
#include "io/scales_attributes.hpp"
#include "physics/scales.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

template <class Use>
void for_each_record_variable(const Snapshot& record, const Use& use) {
  use("time", {record.sample.t});
  use("h", record.h);
  use("q", record.q);
  use("f", record.f);
  use("amplitude", record.amplitudes);
}

}  // namespace

Dataset fields_dataset(const Case& c) {
  Dataset data{.dimensions = {{"time", Dataset::unlimited}},
               .attributes = {{"title", "A falling liquid film"},
                              {"model", name(c.simulation.model)},
                              {"reynolds", c.film.reynolds},
                              {"capillary", c.film.capillary},
                              {"angle_rad", c.film.angle_rad},
                              {"domain_length", c.domain.length},
                              {"domain_width", c.domain.width}}};
  if (is_plate(c)) data.attributes.emplace_back("domain_ends", "open");
  const std::vector<std::string> field = {"time", "z", "x"};
  data.add("time", {"time"}, "time since control starts");
  data.add_axes(grid_of(c));
  data.add_points("actuator", actuator_positions(c));
  data.add("h", field, "film thickness");
  data.add("q", field, "streamwise flux");
  data.add("f", field, "blowing velocity at the wall");
  data.add("amplitude", {"time", "actuator"}, "volume flow rate of the actuator");
  const char* flux = "thickness * surface speed";
  const std::map<std::string, std::string> scales = {
      {"time", "thickness / surface speed"},
      {"q", flux},
      {"f", "surface speeds"},
      {"amplitude", c.grid.nz == 1 ? flux : "thickness^2 * surface speed"}};
  // The numbers stay in film units, which for a real liquid are multiples of SI units.
  const Scales si(c.film);
  const std::map<std::string, std::string> units = {
      {"time", fmt::format("{} s", si.seconds)},
      {"q", fmt::format("{} m2 s-1", si.flow(true))},
      {"f", fmt::format("{} m s-1", si.metres / si.seconds)},
      {"amplitude", fmt::format("{} m{} s-1", si.flow(c.grid.nz == 1), c.grid.nz == 1 ? 2 : 3)}};
  add_scales(data, si);
  for (Dataset::Variable& variable : data.variables) {
    if (si.known())
      variable.set_units(units.contains(variable.name) ? units.at(variable.name)
                                                       : fmt::format("{} m", si.metres));
    variable.attributes.emplace_back(
        "comment",
        "in " + (scales.contains(variable.name) ? scales.at(variable.name) : "mean film thicknesses"));
  }
  // x and z get no axis, because ParaView would take them for longitude and latitude and draw a globe.
  data["time"].attributes.emplace_back("axis", "T");
  data["amplitude"].attributes.emplace_back("coordinates", "actuator_x actuator_z");
  return data;
}

void append_record(Dataset& fields, const Snapshot& record) {
  for_each_record_variable(record, [&](const char* name, const std::vector<double>& values) {
    fields[name].values.insert(fields[name].values.end(), values.begin(), values.end());
  });
}

FieldsFile::FieldsFile(NetcdfFile file) : file_(std::move(file)), records_(file_.shape("time").at(0)) {}

FieldsFile FieldsFile::create(const std::filesystem::path& path, const Case& c) {
  Dataset data = fields_dataset(c);
  // VTK's reader shows only the variables shaped like the first in the alphabet, where capitals lead.
  const FourierGrid grid = grid_of(c);
  data.add("Area", {"z", "x"}, "area of the wall that the point stands for")
      .assign(grid.field_size(), grid.area() / grid.field_size());
  if (const Scales si(c.film); si.known())
    data["Area"].set_units(c.grid.nz == 1 ? fmt::format("{} m", si.metres)
                                          : fmt::format("{} m2", si.metres * si.metres));
  NetcdfFile file = NetcdfFile::create(path, fields_format, data);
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

void FieldsFile::copy_records(Dataset& fields) const {
  for (Dataset::Variable& variable : fields.variables) variable.values = file_.read(variable.name);
}

void FieldsFile::append(const Snapshot& record) {
  for_each_record_variable(record, [&](const char* name, const std::vector<double>& values) {
    file_.write(name, values, records_);
  });
  file_.commit();
  ++records_;
}

}  // namespace stillfilm
