#include "stillfilm/commands.hpp"

#include <nanobind/stl/filesystem.h>
#include <nanobind/stl/optional.h>
#include <nanobind/stl/pair.h>
#include <nanobind/stl/string.h>
#include <nanobind/stl/vector.h>

#include "bindings.hpp"
#include "long_call.hpp"

namespace stillfilm::python {
namespace {

std::string summary_text(const std::function<Summary(const Monitor&)>& command) {
  std::string json;
  long_call([&](const Monitor& monitor) { json = command(monitor).json(); });
  return json;
}

}  // namespace

void bind_commands(nanobind::module_& module) {
  using nanobind::arg;
  nanobind::class_<Destination>(module, "Destination")
      .def("__init__",
           [](Destination* self, const std::filesystem::path& directory, bool overwrite, bool report) {
             new (self) Destination{directory, overwrite, report};
           });

  module.def("stability",
             [](const Case& c, const Destination& to, const std::vector<std::pair<int, int>>& pairs) {
               std::vector<Mode> modes;
               modes.reserve(pairs.size());
               for (const auto& [n, m] : pairs) modes.push_back({n, m});
               return summary_text([&](const Monitor& monitor) { return stability(c, modes, to, monitor); });
             });
  module.def("design", [](const Case& c, const Destination& to) {
    return summary_text([&](const Monitor& monitor) { return design(c, to, monitor); });
  });
  module.def("check", [](const Case& c, const Destination& to) {
    return summary_text([&](const Monitor& monitor) { return check(c, to, monitor); });
  });
  module.def(
      "run",
      [](const Case& c, const Destination& to, bool resume, nanobind::handle law) {
        const RunOptions options{resume, law_calling(law)};
        return summary_text([&](const Monitor& monitor) { return run(c, to, options, monitor); });
      },
      arg("case"), arg("to"), arg("resume"), arg("law").none());
  module.def(
      "place",
      [](const Case& c, const Destination& to, int count, std::optional<double> target_growth, double seconds,
         std::uint64_t seed, std::optional<double> max_gain) {
        const PlacementSettings settings{count, target_growth, seconds, seed, max_gain};
        return summary_text([&](const Monitor& monitor) { return place(c, settings, to, monitor); });
      },
      arg("case"), arg("to"), arg("count"), arg("target_growth").none(), arg("seconds"), arg("seed"),
      arg("max_gain").none());
}

}  // namespace stillfilm::python
