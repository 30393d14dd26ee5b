#include "workflows/stability/stability.hpp"
#include "case/limits.hpp"
#include "case/text.hpp"
#include "commands/summary_text.hpp"

namespace stillfilm {
namespace {

Mode parse_mode(const std::string& text) {
  const std::size_t comma = text.find(',');
  if (comma == std::string::npos)
    throw InputError("--mode " + excerpt(text) + ": must be N,M, as in --mode 1,0");
  const auto number = [](const std::string& part) {
    return static_cast<int>(whole_number_for("--mode", part, -limits::grid_side, limits::grid_side));
  };
  return {number(text.substr(0, comma)), number(text.substr(comma + 1))};
}

std::string modes_text(const Json& modes, std::size_t most) {
  if (modes.empty()) return "";
  std::vector<std::vector<std::string>> rows = {{"mode", "growth", "frequency"}};
  for (std::size_t i = 0; i < std::min(modes.size(), most); ++i) {
    const Json& entry = modes[i];
    rows.push_back(
        {value_text(entry["mode"]), value_text(entry["growth"], 7), value_text(entry["frequency"], 7)});
  }
  return table_text(rows) + (modes.size() > most ? "    …and more, which --json lists\n" : "");
}

Outcome execute_stability(const Arguments& arguments, const Monitor& monitor) {
  std::vector<Mode> modes;
  if (arguments.has("--mode")) {
    for (const std::string& text : arguments.options.at("--mode")) modes.push_back(parse_mode(text));
  }
  const Json summary =
      perform(stability_workflow, case_of(arguments, monitor), arguments.to, monitor, modes).summary;
  std::string text;
  for (const auto& model : summary["stability"].items()) {
    if (!model.value().is_object()) continue;
    text += section_text(model.key(), model.value(), {});
    text += modes_text(model.value()["modes"], std::max<std::size_t>(modes.size(), 12));
  }
  return outcome_of(summary, text, arguments.to);
}

void survey_swept_case(const Case& c, const Destination& to, const Monitor& monitor,
                       const std::filesystem::path&) {
  stability_workflow(c, to, monitor, {});
}

Json stability_row(Json& summary, Model simulated) {
  Json row = entries_of(summary["stability"][name(simulated)], {"growth", "unstable_count", "actuator_rows"});
  // The count includes the neutral mean mode.
  row["verdict"] = row["unstable_count"] > 1 ? "unstable" : "stable";
  row["message"] = summary["stability"][name(simulated)]["explanation"];
  return row;
}

}  // namespace

Summary stability(const Case& c, const std::vector<Mode>& modes, const Destination& to,
                  const Monitor& monitor) {
  return Summary(perform(stability_workflow, c, to, monitor, modes).summary.dump());
}

extern const Command stability_command = {
    .name = "stability",
    .help = "List each model's unstable modes, and the actuator rows they need",
    .options = {{"--mode", "N,M", "Give this mode's eigenvalue, stable or not; repeatable"}},
    .execute = execute_stability,
    .page = report::stability_page,
    .swept = SweptCommand{"stability",
                          [](const Case&) { return Resources{}; },
                          survey_swept_case,
                          stability_row,
                          {"unstable_count", "actuator_rows"}}};

}  // namespace stillfilm
