#include "workflows/calibrate/calibrate.hpp"

#include <sstream>

#include "case/text.hpp"
#include "commands/summary_text.hpp"
#include "report/log_pages.hpp"

namespace stillfilm {
namespace {

Outcome execute_calibrate(const Arguments& arguments, const Monitor& monitor) {
  CalibrationSettings settings;
  for (const std::string& list :
       arguments.has("--fit") ? arguments.options.at("--fit") : std::vector<std::string>()) {
    std::istringstream keys(list + ',');
    for (std::string key; std::getline(keys, key, ',');) settings.fit.emplace_back(trimmed(key));
  }
  const Json summary = Json::parse(
      calibrate(case_of(arguments, monitor), arguments.value("LOG"), settings, arguments.to, monitor).json());
  std::vector<std::vector<std::string>> rows = {{"key", "value", "error"}};
  for (const Json& entry : summary["calibrate"]["values"])
    rows.push_back({value_text(entry["key"]), value_text(entry["value"], 6), value_text(entry["error"], 2)});
  return outcome_of(
      summary, section_text("Calibration", summary["calibrate"], {"offsets", "seconds"}) + table_text(rows),
      arguments.to);
}

}  // namespace

Summary calibrate(const Case& c, const std::filesystem::path& log, const CalibrationSettings& settings,
                  const Destination& to, const Monitor& monitor) {
  return Summary(perform(calibrate_workflow, c, to, monitor, log, settings).summary.dump());
}

extern const Command calibrate_command = {
    .name = "calibrate",
    .help = "Fit the case of an open plate to a log of its rig",
    .options = {{"--fit", "KEY,…",
                 "The keys to fit; the default is the flow, inlet.noise and sensors.noise"}},
    .execute = execute_calibrate,
    .page = report::calibration_page,
    .operand = {"CASE", "", "The rig as you believe it to be"},
    .needs_operand = true,
    .second_operand =
        Option{"LOG", "", "A log with the time t, the heights h1, h2, … and any commands a1, a2, …"}};

}  // namespace stillfilm
