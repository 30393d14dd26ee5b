
#include <limits>

#include "commands/command.hpp"
#include "commands/summary_text.hpp"
#include "report/rig_pages.hpp"
#include "workflows/check/check.hpp"
#include "workflows/robust/robust.hpp"

namespace stillfilm {
namespace {

Outcome execute_robust(const Arguments& arguments, const Monitor& monitor) {
  RobustSettings settings;
  if (arguments.has("--seed"))
    settings.seed =
        whole_number_for("--seed", arguments.value("--seed"), 0, std::numeric_limits<std::int64_t>::max());
  if (arguments.has("--outlet-ratio"))
    settings.outlet_ratio = number_for("--outlet-ratio", arguments.value("--outlet-ratio"), 1e-12, 1e6);
  const Json summary =
      perform(robust_workflow, case_of(arguments, monitor), arguments.to, monitor, settings).summary;
  std::vector<std::string> keys = {"gain", "flow_rate", "viscosity",     "reynolds",    "delay",
                                   "lag",  "position",  "dead_actuator", "dead_sensor", "seconds"};
  // A real liquid cannot change its Re alone.
  if (summary["robust"].contains("flow_rate")) std::erase(keys, "reynolds");
  const std::string text = section_text("Margins", summary["robust"], keys);
  return outcome_of(summary, closed_loop_text(summary) + text, arguments.to);
}

void robust_swept_case(const Case& c, const Destination& to, const Monitor& monitor,
                       const std::filesystem::path&) {
  robust_workflow(c, to, monitor, {});
}

Json robust_row(Json& summary, Model /*simulated*/) {
  Json& section = summary["robust"];
  Json row = entries_of(section, {"verdict", "delay", "lag", "position", "dead_actuator", "dead_sensor"});
  for (const std::string range : {"gain", "reynolds", "flow_rate", "viscosity"}) {
    row[range + "_low"] = section[range][0];
    row[range + "_high"] = section[range][1];
  }
  row["growth"] = summary["closed_loop"]["growth"];
  add_if_present(row, summary["closed_loop"], "outlet_ratio");
  row["message"] = section["explanation"];
  return row;
}

}  // namespace

Summary robust(const Case& c, const RobustSettings& settings, const Destination& to, const Monitor& monitor) {
  return Summary(perform(robust_workflow, c, to, monitor, settings).summary.dump());
}

extern const Command robust_command = {
    .name = "robust",
    .help = "Find how wrong the rig may be before the law fails",
    .options = {{"--seed", "N", "The seed of the jets' misplacements; the default is 1"},
                {"--outlet-ratio", "R",
                 "On an open plate, the ratio at which the law has failed; the default is 1"}},
    .execute = execute_robust,
    .page = report::robust_page,
    .swept = SweptCommand{"robust",
                          check_needs,
                          robust_swept_case,
                          robust_row,
                          {"gain_low", "gain_high", "reynolds_low", "reynolds_high", "delay", "lag",
                           "position", "dead_actuator", "dead_sensor", "flow_rate_low", "flow_rate_high",
                           "viscosity_low", "viscosity_high"},
                          {"growth", "delay", "lag", "position"},
                          false,
                          {"outlet_ratio"}}};

}  // namespace stillfilm
