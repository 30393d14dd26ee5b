// Heights from a NetCDF file, of any origin.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "case/heights/height_samples.hpp"
#include "case/text.hpp"
#include "case/units.hpp"
#include "storage/netcdf_file.hpp"

namespace stillfilm {
namespace {

std::string surface_variable(const NetcdfFile& file, const std::string& name) {
  std::vector<std::string> fields;
  for (const std::string& variable : file.variables()) {
    if (lowercase(variable) == "h") return variable;
    const std::vector<std::string> over = file.dimensions(variable);
    if (!over.empty() && over != std::vector{variable} && !is_listed(lowercase(variable), " x y z "))
      fields.push_back(variable);
  }
  if (fields.size() == 1) return fields[0];
  throw InputError(fmt::format("{} must hold the heights as the variable h, or as its only one, but has: {}",
                               name, excerpt(fmt::format("{}", fmt::join(file.variables(), ", ")))));
}

/// The film thicknesses in one of the variable's units.
double unit_of(const NetcdfFile& file, const std::string& variable, const Scales& scales,
               const std::string& name) {
  const std::string unit = file.variable_text(variable, "units");
  // Stillfilm's own files hold film units, whatever liquid they are for.
  if (unit.empty() || unit == "1" || file.has_attribute("stillfilm_format")) return 1;
  try {
    const Units units(scales, false);
    return has_unit(unit) ? units.number(unit, Dimension::length) : units.size_of(unit, Dimension::length);
  } catch (const WrongUnit& wrong) {
    throw InputError(fmt::format("{}: {} is in \"{}\": {}", name, variable, excerpt(unit), wrong.what()));
  }
}

std::vector<double> unpacked(const NetcdfFile& file, const std::string& variable, std::vector<double> values,
                             const Scales& scales, const std::string& name) {
  constexpr double unwritten = 9e36;
  const auto fill = file.variable_number(variable, "_FillValue"),
             missing = file.variable_number(variable, "missing_value");
  const double scale = file.variable_number(variable, "scale_factor").value_or(1),
               offset = file.variable_number(variable, "add_offset").value_or(0);
  const double unit = unit_of(file, variable, scales, name);
  for (double& value : values) {
    if (!(std::abs(value) < unwritten) || value == fill || value == missing)
      throw InputError(fmt::format("{}: {} has missing values; fill them in", name, variable));
    value = unit * (scale * value + offset);
  }
  return values;
}

}  // namespace

HeightSamples heights_in_netcdf(const std::filesystem::path& path, const Scales& scales) {
  const std::string name = path.string();
  const NetcdfFile file = NetcdfFile::open_foreign(path, "heights");
  const std::string variable = surface_variable(file, name);
  std::vector<std::string> over = file.dimensions(variable);
  std::vector<std::size_t> shape = file.shape(variable);
  const bool timed = over.size() > 1 && is_listed(lowercase(over[0]), " time t ");
  const std::size_t records = timed ? shape[0] : 1;
  if (timed) {
    over.erase(over.begin());
    shape.erase(shape.begin());
  }
  if (over.empty() || over.size() > 2 || records == 0 || shape[0] * shape.back() == 0 ||
      1.0 * shape[0] * (over.size() > 1 ? shape[1] : 1) > 1e8) {
    throw InputError(fmt::format(
        "{}: {} must hold up to 1e8 heights over (z, x) or (x), with or without time first, but is over ({})",
        name, variable, fmt::join(file.dimensions(variable), ", ")));
  }
  const std::vector<double> values =
      unpacked(file, variable, timed ? file.read(variable, records - 1) : file.read(variable), scales, name);
  const auto coordinate = [&](const std::string& axis) {
    return file.has(axis) && file.dimensions(axis) == std::vector{axis}
               ? unpacked(file, axis, file.read(axis), scales, name)
               : std::vector<double>();
  };

  HeightSamples samples{
      .h = Matrix::Map(values.data(), shape.back(), values.size() / shape.back()).transpose(),
      .x = coordinate(over.back())};
  if (over.size() == 2) samples.z = coordinate(over[0]);
  if (over.size() == 2 ? lowercase(over[0]) == "x" : lowercase(over[0]) == "z") {
    samples.h.transposeInPlace();
    std::swap(samples.x, samples.z);
  }
  return samples;
}

}  // namespace stillfilm
