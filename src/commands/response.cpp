#include "workflows/response/response.hpp"

#include "commands/summary_text.hpp"
#include "report/response_page.hpp"

namespace stillfilm {
namespace {

Outcome execute_response(const Arguments& arguments, const Monitor& monitor) {
  const Json summary = Json::parse(response(case_of(arguments, monitor), arguments.to, monitor).json());
  return outcome_of(
      summary,
      section_text("Response", summary["response"], {"inputs", "sensors", "order", "error", "seconds"}),
      arguments.to);
}

}  // namespace

Summary response(const Case& c, const Destination& to, const Monitor& monitor) {
  return Summary(perform(response_workflow, c, to, monitor).summary.dump());
}

extern const Command response_command = {
    .name = "response",
    .help = "Draw Bode plots from the actuators to the sensors, and store a small plant",
    .execute = execute_response,
    .page = report::response_page};

}  // namespace stillfilm
