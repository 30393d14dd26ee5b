
#include "workflows/wave/wave.hpp"
#include "case/limits.hpp"
#include "commands/command.hpp"
#include "commands/summary_text.hpp"
#include "report/wave_page.hpp"

namespace stillfilm {
namespace {

std::string ripples_text(const Json& spanwise) {
  constexpr std::size_t most_shown = 6;
  if (spanwise.empty()) return "";
  std::vector<std::vector<std::string>> rows = {{"m", "growth"}};
  for (const Json& ripple : spanwise) {
    if (rows.size() <= most_shown || ripple["growth"] > 0)
      rows.push_back({value_text(ripple["m"]), value_text(ripple["growth"])});
  }
  return "Spanwise ripples\n" + table_text(rows) +
         (rows.size() <= spanwise.size() ? "    …and more, which --json lists\n" : "");
}

Outcome execute_wave(const Arguments& arguments, const Monitor& monitor) {
  const Case c = case_of(arguments, monitor);
  WaveSettings settings = default_wave_settings(c);
  if (arguments.has("--crests"))
    settings.crests =
        static_cast<int>(whole_number_for("--crests", arguments.value("--crests"), 1, limits::grid_side));
  if (arguments.has("--to-reynolds"))
    settings.to_reynolds = number_for("--to-reynolds", arguments.value("--to-reynolds"), 1e-3, 1e6);
  if (arguments.has("--to-length"))
    settings.to_length = length_in(arguments.value("--to-length"), c, "--to-length");
  for (const auto& [flag, value] :
       {std::pair("--frequency", &settings.frequency), {"--to-frequency", &settings.to_frequency}}) {
    if (arguments.has(flag)) *value = frequency_in(arguments.value(flag), c, flag);
  }
  const Json summary = perform(wave_workflow, c, arguments.to, monitor, settings).summary;
  return outcome_of(
      summary,
      section_text("Wave", summary["wave"],
                   {"speed", "length", "max_h", "min_h", "mean_h", "growth", "residual", "seconds"}) +
          ripples_text(summary["wave"]["spanwise"]) + transfer_text(summary) +
          section_text("Branch", summary.value("branch", Json()), {"points", "folds"}),
      arguments.to);
}

void wave_swept_case(const Case& c, const Destination& to, const Monitor& monitor,
                     const std::filesystem::path&) {
  wave_workflow(c, to, monitor, default_wave_settings(c));
}

Json wave_row(Json& summary, Model /*simulated*/) {
  Json& section = summary["wave"];
  Json row = entries_of(section, {"verdict", "growth", "speed", "max_h", "min_h"});
  for (const Json& ripple : section["spanwise"]) row["growth"] = std::max(row["growth"], ripple["growth"]);
  row["message"] = section["explanation"];
  add_enhancements(row, summary);
  return row;
}

}  // namespace

Summary wave(const Case& c, const WaveSettings& settings, const Destination& to, const Monitor& monitor) {
  return Summary(perform(wave_workflow, c, to, monitor, settings).summary.dump());
}

extern const Command wave_command = {
    .name = "wave",
    .help = "Find the two-dimensional travelling wave, and its stability",
    .options = {{"--crests", "N",
                 "The number of crests in the domain; the default is initial.wave, or else 1"},
                {"--frequency", "F",
                 "Hold this frequency and the mean flow, as an inlet does, and find the length"},
                {"--to-frequency", "F", "With --frequency, also follow the wave's branch to this one"},
                {"--to-reynolds", "RE", "Also follow the wave's branch to this Reynolds number"},
                {"--to-length", "L", "Also follow the wave's branch to this length of the domain"}},
    .execute = execute_wave,
    .page = report::wave_page,
    .swept = SweptCommand{"wave",
                          wave_needs,
                          wave_swept_case,
                          wave_row,
                          {"speed", "max_h", "min_h"},
                          {"speed", "max_h", "growth"},
                          false,
                          {"heat_enhancement", "solute_enhancement"}}};

}  // namespace stillfilm
