#include "commands/summary_text.hpp"

namespace stillfilm {
namespace {

Outcome execute_report(const Arguments& arguments, const Monitor& monitor) {
  if (!arguments.overrides.empty())
    monitor.warn("--set has no effect on a report, which shows the case as it was run");
  draw_report(arguments.operand, monitor);
  return outcome_of(read_summary(arguments.operand), "", {.directory = arguments.operand});
}

}  // namespace

extern const Command report_command = {.name = "report",
                                       .help = "Draw the figures and the page again from stored results",
                                       .output = Command::Directory::none,
                                       .execute = execute_report,
                                       .operand = {"DIR", "", "A directory of results"},
                                       .needs_operand = true};

}  // namespace stillfilm
