#include "workflows/stability/stability.hpp"
#include "case/limits.hpp"
#include "case/text.hpp"
#include "commands/summary_text.hpp"
#include "workflows/stability/spatial_stability.hpp"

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

std::string waves_text(const Json& waves, std::size_t most) {
  if (waves.empty()) return "";
  std::vector<std::vector<std::string>> rows(1);
  for (const auto& column : waves[0].items()) rows[0].push_back(column.key());
  for (std::size_t i = 0; i < std::min(waves.size(), most); ++i) {
    rows.emplace_back();
    for (const Json& value : waves[i]) rows.back().push_back(value_text(value, 7));
  }
  return table_text(rows) + (waves.size() > most ? "    …and more, which --json lists\n" : "");
}

Json stability_summary(const Case& c, const std::vector<Mode>& modes, const std::vector<double>& frequencies,
                       const Destination& to, const Monitor& monitor) {
  return asks_for_spatial(c, modes, frequencies)
             ? perform(spatial_stability_workflow, c, to, monitor, frequencies).summary
             : perform(stability_workflow, c, to, monitor, modes).summary;
}

Outcome execute_stability(const Arguments& arguments, const Monitor& monitor) {
  std::vector<Mode> modes;
  if (arguments.has("--mode")) {
    for (const std::string& text : arguments.options.at("--mode")) modes.push_back(parse_mode(text));
  }
  const Case c = case_of(arguments, monitor);
  std::vector<double> frequencies;
  if (arguments.has("--frequency")) {
    for (const std::string& text : arguments.options.at("--frequency"))
      frequencies.push_back(frequency_in(text, c, "--frequency"));
  }
  const Json summary = stability_summary(c, modes, frequencies, arguments.to, monitor);
  const bool asked = !modes.empty() || !frequencies.empty();
  std::string text;
  for (const auto& model : summary["stability"].items()) {
    if (!model.value().is_object()) continue;
    text += section_text(model.key(), model.value(), {});
    text += waves_text(model.value()[model.value().contains("spatial") ? "spatial" : "modes"],
                       asked ? SIZE_MAX : 12);
  }
  const Json left_out = summary.value("left_out", Json::object());
  for (const auto& model : left_out.items())
    text += section_text(model.key(), {{"explanation", model.value()}}, {});
  return outcome_of(summary, text, arguments.to);
}

void survey_swept_case(const Case& c, const Destination& to, const Monitor& monitor,
                       const std::filesystem::path&) {
  stability_summary(c, {}, {}, {to.directory, to.overwrite, false}, monitor);
}

Json stability_row(Json& summary, Model simulated) {
  Json& section = summary["stability"][name(simulated)];
  const bool plate = section.contains("spatial");
  Json row = entries_of(section, {"growth", "unstable_count", "actuator_rows"});
  if (plate) row.update(entries_of(section, {"amplification", "peak_frequency"}));
  // The count includes the neutral mean mode.
  if (!plate) row["growing_count"] = row["unstable_count"].get<int>() - 1;
  const bool grows = row[plate ? "growth" : "growing_count"] > 0;
  row["verdict"] = section["absolute"] == true ? "absolutely unstable" : grows ? "unstable" : "stable";
  row["message"] = section["explanation"];
  return row;
}

}  // namespace

Summary stability(const Case& c, const std::vector<Mode>& modes, const Destination& to,
                  const Monitor& monitor) {
  return Summary(stability_summary(c, modes, {}, to, monitor).dump());
}

Summary spatial_stability(const Case& c, const std::vector<double>& frequencies, const Destination& to,
                          const Monitor& monitor) {
  return Summary(perform(spatial_stability_workflow, c, to, monitor, frequencies).summary.dump());
}

extern const Command stability_command = {
    .name = "stability",
    .help = "List the waves that grow under each model, and the lanes of actuators they need",
    .options =
        {{"--mode", "N,M", "Give this mode's eigenvalue, stable or not; repeatable"},
         {"--frequency", "F",
          "Give the growth along an open plate at this angular frequency, or at \"4.5 Hz\"; repeatable"}},
    .execute = execute_stability,
    .page = report::stability_page,
    .swept = SweptCommand{"stability",
                          [](const Case&) { return Resources{}; },
                          survey_swept_case,
                          stability_row,
                          {"unstable_count", "actuator_rows"},
                          {"growth"},
                          false,
                          {"amplification", "peak_frequency"}}};

}  // namespace stillfilm
