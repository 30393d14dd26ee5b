#include "io/fields_file.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "case/build.hpp"
#include "case/layout.hpp"
#include "case/text.hpp"
#include "io/scales_attributes.hpp"
#include "physics/interior.hpp"
#include "physics/scales.hpp"
#include "stillfilm/error.hpp"
#include "storage/netcdf_classic.hpp"
#include "storage/shared_netcdf.hpp"

namespace stillfilm {
namespace {

/// `Record` is a Snapshot, which may be const.
template <class Record, class Use>
void for_each_field(Record& record, const Use& use) {
  use("h", record.h);
  use("q", record.q);
  use("f", record.f);
  use("u", record.flow.u);
  use("v", record.flow.v);
  use("w", record.flow.w);
  use("wall_shear", record.flow.wall_shear);
  use("wall_shear_z", record.flow.wall_shear_z);
  use("temperature", record.flow.temperature.values);
  use("concentration", record.flow.concentration.values);
}

template <class Use>
void for_each_record_variable(const Snapshot& record, const Use& use) {
  use("time", std::vector{record.sample.t});
  for_each_field(record, use);
  use("amplitude", record.amplitudes);
}

struct FieldUnit {
  std::string words, si;
};

FieldUnit unit_of_amplitudes(const std::vector<Measure>& measures, const Scales& si) {
  const Measure first = measures[0];
  if (std::ranges::count(measures, first) < std::ssize(measures))
    return {"the film's unit for each kind of actuator", "1"};
  if (first == Measure::pressure)
    return {"viscosity * surface speed / thickness", fmt::format("{} Pa", si.pascals)};
  if (first == Measure::temperature)
    return {"the wall's temperature less the gas's", si.kelvins == 0 ? "1" : fmt::format("{} K", si.kelvins)};
  if (first == Measure::flow)
    return {"thickness^2 * surface speed", fmt::format("{} m3 s-1", si.unit(first))};
  return {"thickness * surface speed", fmt::format("{} m2 s-1", si.unit(first))};
}

/// The numbers stay in film units, which for a real liquid are multiples of SI units.
FieldUnit unit_of_field(const std::string& name, const Case& c) {
  const Scales si(c.film);
  if (name == "s" || name.starts_with("s_")) return {"local film thicknesses", "1"};
  if (name == "temperature") return unit_of_amplitudes({Measure::temperature}, si);
  if (name == "concentration") return {"shares of saturation", "1"};
  if (name == "time") return {"thickness / surface speed", fmt::format("{} s", si.seconds)};
  if (name == "q") return unit_of_amplitudes({Measure::flow_per_span}, si);
  if (name == "amplitude") return unit_of_amplitudes(measures_of(c), si);
  if (is_listed(name, " f u v w "))
    return {"surface speeds", fmt::format("{} m s-1", si.metres / si.seconds)};
  if (name.starts_with("wall_shear")) return unit_of_amplitudes({Measure::pressure}, si);
  return {"mean film thicknesses", fmt::format("{} m", si.metres)};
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
  if (const std::string_view ends = topology_of(c.domain).stored_name(); !ends.empty())
    data.attributes.emplace_back("domain_ends", std::string(ends));
  if (grid_of(c).mirrored()) data.attributes.emplace_back("domain_sides", "slip");
  if (c.film.wall_speed != 0) data.attributes.emplace_back("wall_speed", c.film.wall_speed);
  const std::vector<std::string> field = {"time", "z", "x"};
  data.add("time", {"time"}, "time since control starts");
  data.add_axes(grid_of(c));
  data.add_points("actuator", actuator_positions(c));
  data.add("h", field, "film thickness");
  const StoredFields& stored = c.output.fields;
  if (stored.q) data.add("q", field, "streamwise flux");
  if (stored.f) data.add("f", field, "blowing velocity at the wall");
  if (stored.velocity) {
    data.dimensions.emplace_back("s", depth_levels(c.grid.ny).size());
    data.add("s", {"s"}, "distance from the wall, y / h") = depth_levels(c.grid.ny);
    data.add("u", {"time", "s", "z", "x"}, "streamwise velocity");
    data.add("v", {"time", "s", "z", "x"}, "velocity away from the wall");
    data.add("w", {"time", "s", "z", "x"}, "spanwise velocity");
  }
  if (stored.wall_shear) {
    data.add("wall_shear", field, "streamwise shear stress at the wall");
    data.add("wall_shear_z", field, "spanwise shear stress at the wall");
  }
  for (const Scalar& scalar : scalars_of(c)) {
    if (!(scalar.from_wall ? stored.temperature : stored.concentration)) continue;
    const std::string name(scalar.kind->field), depth = "s_" + name;
    const std::vector<double> levels = Layers(scalar, scalar.cells.ny).levels();
    data.dimensions.emplace_back(depth, levels.size());
    data.add(depth, {depth}, "distance from the wall, y / h") = levels;
    data.add(name, {"time", depth, "z", "x"},
             scalar.from_wall ? "temperature above the gas's" : "concentration of the solute");
  }
  const std::vector<Measure> measures = measures_of(c);
  const Measure last = std::ranges::max(measures);
  data.add("amplitude", {"time", "actuator"},
           last < Measure::pressure
               ? "volume flow rate of the actuator"
               : fmt::format("flow or peak {} of the actuator", names_of(last).quantity));

  const Scales si(c.film);
  add_scales(data, si);
  for (Dataset::Variable& variable : data.variables) {
    const FieldUnit unit = unit_of_field(variable.name, c);
    if (si.known()) variable.set_units(unit.si);
    variable.attributes.emplace_back("comment", "in " + unit.words);
  }
  // x and z get no axis, because ParaView would take them for longitude and latitude and draw a globe.
  data["time"].attributes.emplace_back("axis", "T");
  data["amplitude"].attributes.emplace_back("coordinates", "actuator_x actuator_z");
  return data;
}

void append_record(Dataset& fields, const Snapshot& record) {
  for_each_record_variable(record, [&](const char* name, const std::vector<double>& values) {
    if (fields.has(name)) fields[name].values.insert(fields[name].values.end(), values.begin(), values.end());
  });
}

Snapshot read_record(const NetcdfFile& file, std::size_t record) {
  Snapshot snapshot;
  for_each_field(snapshot, [&](const char* name, Field& values) {
    if (file.has(name)) values = file.read(name, record);
  });
  for (const auto& [name, levels] : {std::pair("s", &snapshot.flow.s),
                                     {"s_temperature", &snapshot.flow.temperature.s},
                                     {"s_concentration", &snapshot.flow.concentration.s}}) {
    if (file.has(name)) *levels = file.read(name);
  }
  return snapshot;
}

FieldsFile::FieldsFile(NetcdfFile file) : file_(std::move(file)), records_(file_.shape("time").at(0)) {}

FieldsFile FieldsFile::create(const std::filesystem::path& path, const Case& c) {
  Dataset data = fields_dataset(c);
  // VTK's reader shows only the variables shaped like the first in the alphabet, where capitals lead.
  const FourierGrid grid = grid_of(c).seen();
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
    if (file_.has(name)) file_.write(name, values, records_);
  });
  file_.commit();
  ++records_;
}

SharedFieldsFile::SharedFieldsFile(std::filesystem::path path, const Case& c, const Crew& crew,
                                   std::size_t records)
    : path_(std::move(path)),
      layout_(fields_dataset(c)),
      seen_(grid_of(c).shared_by(crew).seen()),
      records_(records) {
  crew.broadcast(std::span(&records_, 1));
}

void SharedFieldsFile::append(const Snapshot& record) {
  const Crew& crew = seen_.crew();
  const auto index = static_cast<long long>(records_);
  const int first = seen_.own_rows().first, rows = seen_.own_rows().count;
  std::vector<NetcdfBlock> blocks;
  if (crew.leads()) {
    blocks = {{"time", &record.sample.t, {index}, {1}},
              {"amplitude", record.amplitudes.data(), {index}, {1, std::ssize(record.amplitudes)}}};
  }
  double size = 1.0 + record.amplitudes.size();
  for_each_field(record, [&](const char* name, const Field& values) {
    if (!layout_.has(name) || rows == 0) return;
    const long levels = std::ssize(values) / seen_.own_field_size();
    size += 1.0 * levels * seen_.field_size();
    for (long level = 0; level < levels; ++level) {
      const double* own = &values[level * seen_.own_field_size()];
      blocks.push_back(layout_[name].dimensions.size() == 4
                           ? NetcdfBlock{name, own, {index, level, first}, {1, 1, rows, seen_.nx()}}
                           : NetcdfBlock{name, own, {index, first}, {1, rows, seen_.nx()}});
    }
  });
  if (crew.leads()) NetcdfFile::append(path_, fields_format, records_).hand_over(size * sizeof(double));
  try {
    write_shared(crew, path_, blocks);
  } catch (const std::exception&) {
    // The file counts the record even if some rank has failed to write its rows.
    if (crew.leads()) keep_netcdf_records(path_, records_);
    throw;
  }
  ++records_;
}

void SharedFieldsFile::flush_to_disk() const { flush_shared(seen_.crew(), path_); }

}  // namespace stillfilm
