// Calling a command's workflow from Python, and handing its arrays back.
#pragma once

#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include "arrays.hpp"
#include "commands/command.hpp"
#include "long_call.hpp"
#include "storage/dataset.hpp"

namespace stillfilm::python {

template <class Result, class... Settings>
Result perform_slowly(Result (*workflow)(const Case&, const Destination&, const Monitor&, const Settings&...),
                      const Case& c, const Destination& to, const Settings&... settings) {
  std::optional<Result> result;
  long_call([&](const Monitor& monitor) { result = perform(workflow, c, to, monitor, settings...); });
  return std::move(result).value();
}

inline nb::object attributes_dict(const Attributes& attributes) {
  return nb::handle(reinterpret_cast<PyObject*>(&PyDict_Type))(attributes);
}

/// The variables and the attributes, as xarray.Dataset takes them.
inline nb::tuple dataset_parts(Dataset data) {
  const std::map<std::string, std::size_t> sizes(data.dimensions.begin(), data.dimensions.end());
  nb::dict variables;
  for (Dataset::Variable& variable : data.variables) {
    nb::list shape;
    for (const std::string& name : variable.dimensions)
      shape.append(static_cast<long>(sizes.at(name)));  // Unlimited becomes −1.
    variables[variable.name.c_str()] =
        nb::make_tuple(variable.dimensions, to_numpy(std::move(variable.values)).attr("reshape")(shape),
                       attributes_dict(variable.attributes));
  }
  data.attributes.emplace_back("source", "Stillfilm " STILLFILM_VERSION);
  return nb::make_tuple(variables, attributes_dict(data.attributes));
}

}  // namespace stillfilm::python
