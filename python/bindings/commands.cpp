// Each command gives its summary as JSON, and its arrays from memory.

#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/variant.h>
#include <nanobind/stl/vector.h>

#include "api/controller_parts.hpp"
#include "arrays.hpp"
#include "bindings.hpp"
#include "case/build.hpp"
#include "commands/command.hpp"
#include "domain/plate/along_plate.hpp"
#include "io/controller_file.hpp"
#include "io/gain_file.hpp"
#include "workflow_call.hpp"
#include "workflows/check/check.hpp"
#include "workflows/design/design.hpp"
#include "workflows/enhance/enhance.hpp"
#include "workflows/place/place.hpp"
#include "workflows/replay/replay.hpp"
#include "workflows/robust/robust.hpp"
#include "workflows/run/run.hpp"
#include "workflows/saved_law.hpp"
#include "workflows/stability/spatial_stability.hpp"
#include "workflows/stability/stability.hpp"
#include "workflows/wave/wave.hpp"

namespace stillfilm::python {
namespace {

nb::tuple stability_parts(const Case& c, const Destination& to,
                          const std::vector<std::pair<int, int>>& pairs) {
  std::vector<Mode> modes;
  modes.reserve(pairs.size());
  for (const auto& [n, m] : pairs) modes.push_back({n, m});
  const StabilityResult result = perform_slowly(stability_workflow, c, to, modes);
  nb::dict models;
  for (const ModelSurvey& survey : result.surveys) {
    nb::dict listed;
    for (const ModeGrowth& entry : survey.listed)
      listed[nb::make_tuple(entry.mode.n, entry.mode.m)] = nb::make_tuple(entry.growth(), entry.frequency());
    models[name(survey.model).c_str()] = nb::make_tuple(listed, survey.unstable_count, survey.actuator_rows);
  }
  return nb::make_tuple(result.summary.dump(), models);
}

void add_along_plate(Dataset& data, const PlatePrediction& along, const Case& c) {
  data.merge(predicted_along_plate(along, grid_of(c)));
}

void add_shape_variables(Dataset& data, Dataset shape) {
  for (const char* name : {"target", "h", "steady_amplitude"}) data.variables.push_back(shape[name]);
}

nb::tuple design_parts(const Case& c, const Destination& to) {
  const auto [law, summary, along_plate, shape] = perform_slowly(design_workflow, c, to);
  if (along_plate) {
    Dataset data = controller_dataset(*law.controller);
    add_along_plate(data, *along_plate, c);
    return nb::make_tuple(summary.dump(), dataset_parts(std::move(data)));
  }
  Dataset data = gain_dataset(law.design.value());
  if (law.controller && law.controller->law == Law::static_output) {
    Dataset controller = controller_dataset(*law.controller);
    data.add_points("sensor", law.chain.sensors.positions);
    data.variables.push_back(controller["direct"]);
  }
  if (shape) add_shape_variables(data, *shape);
  return nb::make_tuple(summary.dump(), dataset_parts(std::move(data)));
}

nb::tuple check_parts(const Case& c, const Destination& to) {
  const CheckResult result = perform_slowly(check_workflow, c, to);
  std::vector<Complex> values;
  std::vector<long> n, m;
  for (const auto& [value, mode] : result.prediction.value().eigenvalues()) {
    values.push_back(value);
    n.push_back(mode.n);
    m.push_back(mode.m);
  }
  return nb::make_tuple(result.summary.dump(), to_numpy(std::move(values)), to_numpy(std::move(n)),
                        to_numpy(std::move(m)),
                        result.shape ? nb::object(dataset_parts(*result.shape)) : nb::none());
}

nb::tuple plate_check_parts(const Case& c, const Destination& to) {
  const CheckResult result = perform_slowly(check_workflow, c, to);
  Dataset data;
  add_along_plate(data, result.along_plate.value(), c);
  return nb::make_tuple(result.summary.dump(), dataset_parts(std::move(data)));
}

nb::tuple run_parts(const Case& c, const Destination& to, bool resume, nb::handle law, bool shared) {
  const RunOptions options{resume, law_calling(law), shared};
  RunResult result;
  long_call([&](const Monitor& monitor) { result = perform_run(c, to, monitor, options, true); });
  return nb::make_tuple(result.summary.dump(), dataset_parts(std::move(result.fields).value_or(Dataset{})),
                        dataset_parts(std::move(result.series)));
}

nb::tuple wave_parts(const Case& c, const Destination& to, std::optional<int> crests,
                     std::optional<double> to_reynolds, std::optional<double> to_length,
                     std::optional<double> frequency, std::optional<double> to_frequency) {
  WaveResult result = perform_slowly(wave_workflow, c, to,
                                     WaveSettings{crests.value_or(default_wave_settings(c).crests),
                                                  to_reynolds, to_length, frequency, to_frequency});
  return nb::make_tuple(result.summary.dump(), dataset_parts(std::move(result.fields)),
                        dataset_parts(result.branch.value_or(Dataset{})));
}

nb::tuple place_parts(const Case& c, const Destination& to, int count, std::optional<double> target_growth,
                      double seconds, std::uint64_t seed, std::optional<double> max_gain,
                      std::optional<double> outlet_rms) {
  const PlaceResult result = perform_slowly(
      place_workflow, c, to, PlacementSettings{count, target_growth, seconds, seed, max_gain, outlet_rms});
  return nb::make_tuple(result.summary.dump(), points_to_numpy(result.positions),
                        points_to_numpy(result.sensors));
}

}  // namespace

void bind_commands(nb::module_& module) {
  using nb::arg;
  nb::class_<Destination>(module, "Destination").def(nb::init<std::filesystem::path, bool, bool>());
  module.def("stability", stability_parts);
  module.def("spatial_stability",
             [](const Case& c, const Destination& to, const std::vector<double>& frequencies) {
               return perform_slowly(spatial_stability_workflow, c, to, frequencies).summary.dump();
             });
  module.def("check_plate", plate_check_parts);
  module.def("design", design_parts);
  module.def("check", check_parts);
  module.def("run", run_parts, arg("case"), arg("to"), arg("resume"), arg("law").none(), arg("shared"));
  module.def("place", place_parts, arg("case"), arg("to"), arg("count"), arg("target_growth").none(),
             arg("seconds"), arg("seed"), arg("max_gain").none(), arg("outlet_rms").none());
  module.def("wave", wave_parts, arg("case"), arg("to"), arg("crests").none(), arg("to_reynolds").none(),
             arg("to_length").none(), arg("frequency").none(), arg("to_frequency").none());
  module.def(
      "enhance",
      [](const Case& c, const Destination& to, const std::string& by, const std::string& of,
         std::optional<double> max_amplitude) {
        EnhanceResult result =
            perform_slowly(enhance_workflow, c, to, EnhanceSettings{by, of, max_amplitude});
        return nb::make_tuple(result.summary.dump(), dataset_parts(std::move(result.data)), result.case_text);
      },
      arg("case"), arg("to"), arg("by"), arg("of"), arg("max_amplitude").none());
  module.def("length", length_in);
  module.def("height", height_in);
  module.def("frequency", frequency_in);
  module.def(
      "robust",
      [](const Case& c, const Destination& to, std::uint64_t seed, std::optional<double> outlet_ratio) {
        return perform_slowly(robust_workflow, c, to, RobustSettings{seed, outlet_ratio}).summary.dump();
      },
      arg("case"), arg("to"), arg("seed"), arg("outlet_ratio").none());
  module.def(
      "export",
      [](const std::filesystem::path& source, const Destination& to, const std::string& format,
         std::optional<int> order) {
        std::string summary;
        long_call([&](const Monitor& monitor) {
          summary = export_results(source, {format, order}, to, monitor).json();
        });
        return summary;
      },
      arg("source"), arg("to"), arg("format"), arg("order").none());
  module.def("replay", [](const std::filesystem::path& source, const std::filesystem::path& readings,
                          const Destination& to) {
    ReplayResult result = perform_slowly(replay_workflow, case_with_stored_controller(source), to, readings);
    return nb::make_tuple(result.summary.dump(), dataset_parts(std::move(result.amplitudes)));
  });
  module.def("design_controller", [](const Case& c) {
    return ControllerParts::controller_of(perform_slowly(design_workflow, c, {}).law.controller);
  });
}

}  // namespace stillfilm::python
