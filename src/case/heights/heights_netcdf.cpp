// Heights from a NetCDF file, of any origin.
#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>

#include "case/heights/height_samples.hpp"
#include "case/text.hpp"
#include "stillfilm/error.hpp"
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

/// A file that names no fill value marks missing integers by a default one. Heights that were packed into the
/// whole range may reach it too, but they then come to it in steps like their others.
bool jumps_to(double fill, const std::vector<double>& values, std::size_t columns) {
  double to_fill = 0, elsewhere = 0;
  for (std::size_t i = 0; i < values.size(); ++i) {
    for (const std::size_t next : {(i + 1) % columns == 0 ? i : i + 1, i + columns}) {
      if (next >= values.size()) continue;
      double& largest = values[i] == fill || values[next] == fill ? to_fill : elsewhere;
      largest = std::max(largest, std::abs(values[next] - values[i]));
    }
  }
  return elsewhere == 0 || to_fill > 1.5 * elsewhere;
}

/// By the CF conventions, with NaN for what is missing.
std::vector<double> unpacked(const NetcdfFile& file, const std::string& variable,
                             std::vector<double> values) {
  const auto [bits, is_signed] = file.integer_type(variable);
  const double span = std::ldexp(1.0, bits);
  // The classic formats have only signed integers, and `_Unsigned` says how their bits are meant.
  const std::string is_unsigned = bits > 0 ? lowercase(file.variable_text(variable, "_Unsigned")) : "";
  const auto meant = [&](std::vector<double> numbers) {
    for (double& number : numbers) {
      if (is_unsigned == "true" && number < 0) number += span;
      if (is_unsigned == "false" && number >= span / 2) number -= span;
    }
    return numbers;
  };
  const auto attribute = [&](const char* name) { return meant(file.variable_numbers(variable, name)); };
  values = meant(std::move(values));

  std::vector<double> missing = attribute("_FillValue");
  if (missing.empty() && bits > (is_signed ? 8 : 0)) {
    const double fill = meant({is_signed ? 1 - span / 2 : span - 1})[0];
    if (jumps_to(fill, values, file.shape(variable).back())) missing.push_back(fill);
  }
  for (const double value : attribute("missing_value")) missing.push_back(value);

  constexpr double unwritten = 9e36;
  const auto first_or = [&](const char* name, double otherwise) {
    const std::vector<double> numbers = file.variable_numbers(variable, name);
    return numbers.empty() ? otherwise : numbers[0];
  };
  const double scale = first_or("scale_factor", 1), offset = first_or("add_offset", 0);
  for (double& value : values) {
    const bool absent = !(std::abs(value) < unwritten) || std::ranges::count(missing, value) > 0;
    value = absent ? NAN : scale * value + offset;
  }
  return values;
}

LabelledValues labelled(const NetcdfFile& file, const std::string& variable, std::vector<double> values) {
  const std::string units = file.variable_text(variable, "units");
  // Stillfilm's own files hold film units, whatever liquid they are for, unless they have been converted.
  const bool own = file.has_attribute("stillfilm_format") && file.has_attribute("thickness_m") &&
                   units == fmt::format("{} m", file.number_attribute("thickness_m"));
  return {variable, own ? "" : units, file.variable_text(variable, "comment"),
          unpacked(file, variable, std::move(values))};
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
  HeightArray array{labelled(file, variable, timed ? file.read(variable, records - 1) : file.read(variable)),
                    shape.back(),
                    {}};
  for (const std::string& axis : over) {
    const bool has_points = file.has(axis) && file.dimensions(axis) == std::vector{axis};
    array.axes.push_back(has_points ? labelled(file, axis, file.read(axis)) : LabelledValues{axis});
  }
  return heights_in_array(array, scales, name);
}

}  // namespace stillfilm
