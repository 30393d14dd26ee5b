#include "workflows/check/check.hpp"
#include "commands/summary_text.hpp"

namespace stillfilm {
namespace {

Outcome execute_check(const Arguments& arguments, const Monitor& monitor) {
  const Json summary = perform(check_workflow, case_of(arguments, monitor), arguments.to, monitor).summary;
  return outcome_of(summary, closed_loop_text(summary) + design_text(summary), arguments.to);
}

void check_swept_case(const Case& c, const Destination& to, const Monitor& monitor,
                      const std::filesystem::path&) {
  check_workflow(c, to, monitor);
}

Json check_row(Json& summary, Model /*simulated*/) {
  Json row = entries_of(summary["closed_loop"], {"verdict", "growth", "mode"});
  for (const char* key : {"outlet_ratio", "expected_outlet_rms"})
    add_if_present(row, summary["closed_loop"], key);
  if (summary.contains("target")) row["target_error"] = summary["target"]["error"];
  row["message"] = summary["closed_loop"]["explanation"];
  return row;
}

}  // namespace

Summary check(const Case& c, const Destination& to, const Monitor& monitor) {
  return Summary(perform(check_workflow, c, to, monitor).summary.dump());
}

extern const Command check_command = {
    .name = "check",
    .help = "Predict from the linearised closed loop whether the law works",
    .execute = execute_check,
    .page = report::check_page,
    .swept = SweptCommand{"check",
                          check_needs,
                          check_swept_case,
                          check_row,
                          {"mode"},
                          {"growth"},
                          false,
                          {"outlet_ratio", "expected_outlet_rms", "target_error"}}};

}  // namespace stillfilm
