// Heights from an array with named dimensions, whether a NetCDF file or xarray held it.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "case/heights/height_samples.hpp"
#include "case/text.hpp"
#include "case/units.hpp"

namespace stillfilm {
namespace {

bool is_in_film_units(const LabelledValues& variable, const Scales& scales) {
  // A part of a real liquid's fields.nc also serves a case that has no liquid.
  const bool from_fields = variable.comment == "in mean film thicknesses" && has_unit(variable.units);
  return variable.units.empty() || variable.units == "1" || (from_fields && !scales.known());
}

std::vector<double> in_film_units(const LabelledValues& variable, const Scales& scales,
                                  const std::string& name) {
  std::vector<double> values = variable.values;
  if (!std::ranges::all_of(values, [](double value) { return std::isfinite(value); }))
    throw InputError(fmt::format("{}: {} has missing values; fill them in", name, variable.name));
  if (is_in_film_units(variable, scales)) return values;
  try {
    const Units units(scales);
    const double size = has_unit(variable.units) ? units.number(variable.units, Dimension::length)
                                                 : units.size_of(variable.units, Dimension::length);
    for (double& value : values) value *= size;
    return values;
  } catch (const WrongUnit& wrong) {
    throw InputError(
        fmt::format("{}: {} is in \"{}\": {}", name, variable.name, excerpt(variable.units), wrong.what()));
  }
}

}  // namespace

HeightSamples heights_in_array(const HeightArray& array, const Scales& scales, const std::string& name) {
  const std::vector<double> h = in_film_units(array.h, scales, name);
  const auto columns = static_cast<long>(array.columns);
  HeightSamples samples{.h = Matrix::Map(h.data(), columns, std::ssize(h) / columns).transpose(),
                        .x = in_film_units(array.axes.back(), scales, name),
                        .with_unit = !is_in_film_units(array.h, scales)};
  const bool plane = array.axes.size() == 2;
  if (plane) samples.z = in_film_units(array.axes[0], scales, name);
  if (lowercase(array.axes[0].name) == (plane ? "x" : "z")) {
    samples.h.transposeInPlace();
    std::swap(samples.x, samples.z);
  }
  return samples;
}

}  // namespace stillfilm
