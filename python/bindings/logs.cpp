// The commands that learn from a rig's logs.

#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "api/controller_parts.hpp"
#include "bindings.hpp"
#include "control/identification/any_plant.hpp"
#include "workflow_call.hpp"
#include "workflows/calibrate/calibrate.hpp"
#include "workflows/identify/identify.hpp"

namespace stillfilm::python {
namespace {

using InputTable = nb::ndarray<const double, nb::ndim<2>, nb::c_contig, nb::device::cpu>;

Matrix matrix_of(const InputTable& table) {
  return Matrix::Map(table.data(), static_cast<long>(table.shape(1)), static_cast<long>(table.shape(0)))
      .transpose();
}

Controller identify_arrays(const std::vector<std::pair<InputTable, InputTable>>& tables,
                           const std::vector<int>& protect, std::optional<double> limit) {
  std::vector<Recording> logs;
  logs.reserve(tables.size());
  for (const auto& [readings, commands] : tables)
    logs.push_back({1, matrix_of(readings), matrix_of(commands)});
  const SerialBlas serial_blas;
  SharedController model;
  long_call([&](const Monitor& monitor) {
    model = std::make_shared<const ControllerModel>(
        controller_for_any_plant(std::move(logs), protect, limit, monitor));
  });
  return ControllerParts::controller_of(model);
}

}  // namespace

void bind_logs(nb::module_& module) {
  module.def("calibrate", [](const Case& c, const Destination& to, const std::filesystem::path& log,
                             const std::vector<std::string>& fit) {
    CalibrationResult result = perform_slowly(calibrate_workflow, c, to, log, CalibrationSettings{fit});
    return nb::make_tuple(result.summary.dump(), dataset_parts(std::move(result.spectra)), result.case_text);
  });
  module.def(
      "identify", [](const Case& c, const Destination& to, const std::vector<std::filesystem::path>& logs) {
        const IdentificationResult result = perform_slowly(identify_workflow, c, to, logs);
        return nb::make_tuple(result.summary.dump(), ControllerParts::controller_of(result.controller));
      });
  module.def("identify_arrays", identify_arrays, nb::arg("logs"), nb::arg("protect"),
             nb::arg("limit").none());
}

}  // namespace stillfilm::python
