#include "cli/summary_text.hpp"
#include "workflows/results.hpp"

namespace stillfilm::cli {
namespace {

Outcome execute_report(const Arguments& arguments, const Monitor& monitor) {
  if (!arguments.overrides.empty())
    monitor.warn("--set has no effect on a report, which shows the case as it was run");
  const Json summary = report_command(arguments.operand, monitor);
  return outcome_of(summary, "", {.directory = arguments.operand});
}

}  // namespace

Command report() {
  return {.name = "report",
          .help = "Draw the figures and the page again from stored results",
          .output = Command::Directory::none,
          .execute = execute_report,
          .operand = {"DIR", "", "A directory of results"},
          .needs_operand = true};
}

}  // namespace stillfilm::cli
