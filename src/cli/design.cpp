#include "cli/summary_text.hpp"

namespace stillfilm::cli {
namespace {

Outcome execute_design(const Arguments& arguments, const Monitor& monitor) {
  const Json summary = design_command(case_of(arguments, monitor), arguments.to, monitor);
  return outcome_of(summary, design_text(summary), arguments.to);
}

}  // namespace

Command design() {
  return {.name = "design", .help = "Compute the gain, and with -o store it", .execute = execute_design};
}

}  // namespace stillfilm::cli
