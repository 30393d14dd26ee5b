#include "cli/summary_text.hpp"

namespace stillfilm::cli {
namespace {

Outcome execute_check(const Arguments& arguments, const Monitor& monitor) {
  const Json summary = check_command(case_of(arguments, monitor), arguments.to, monitor);
  return outcome_of(summary, closed_loop_text(summary) + design_text(summary), arguments.to);
}

}  // namespace

Command check() {
  return {.name = "check",
          .help = "Predict from the linearised closed loop whether the law works",
          .execute = execute_check};
}

}  // namespace stillfilm::cli
