#include "workflows/identify/identify.hpp"

#include "commands/summary_text.hpp"
#include "report/log_pages.hpp"

namespace stillfilm {
namespace {

Outcome execute_identify(const Arguments& arguments, const Monitor& monitor) {
  const std::vector<std::string>& logs = arguments.options.at("LOG");
  const Json summary = Json::parse(
      identify(case_of(arguments, monitor), {logs.begin(), logs.end()}, arguments.to, monitor).json());
  return outcome_of(
      summary, section_text("Identification", summary["identify"], {"fit", "fit_ahead", "lags", "seconds"}),
      arguments.to);
}

}  // namespace

Summary identify(const Case& c, const std::vector<std::filesystem::path>& logs, const Destination& to,
                 const Monitor& monitor) {
  return Summary(perform(identify_workflow, c, to, monitor, logs).summary.dump());
}

extern const Command identify_command = {
    .name = "identify",
    .help = "Find a controller from logs with dither, with no model of the film",
    .output = Command::Directory::required,
    .execute = execute_identify,
    .page = report::identification_page,
    .operand = {"CASE", "", "Where the sensors and the actuators are; its film may be wrong"},
    .needs_operand = true,
    .second_operand =
        Option{"LOG", "", "Logs with the time t, the heights h1, h2, … and the commands a1, a2, …"},
    .repeats_second_operand = true};

}  // namespace stillfilm
