#include "workflows/design/design.hpp"
#include "commands/summary_text.hpp"

namespace stillfilm {
namespace {

Outcome execute_design(const Arguments& arguments, const Monitor& monitor) {
  const Json summary = perform(design_workflow, case_of(arguments, monitor), arguments.to, monitor).summary;
  return outcome_of(summary, design_text(summary) + closed_loop_text(summary), arguments.to);
}

void design_swept_case(const Case& c, const Destination& to, const Monitor& monitor,
                       const std::filesystem::path&) {
  design_workflow(c, to, monitor);
}

Json design_row(Json& summary, Model /*simulated*/) {
  Json row = entries_of(summary["design"], {"riccati_residual", "uncontrollable_modes"});
  row["verdict"] = row["uncontrollable_modes"].empty() ? "designed" : "modes out of reach";
  add_if_present(row, summary["closed_loop"], "outlet_ratio");
  if (summary.contains("target")) row["target_error"] = summary["target"]["error"];
  return row;
}

}  // namespace

Summary design(const Case& c, const Destination& to, const Monitor& monitor) {
  return Summary(perform(design_workflow, c, to, monitor).summary.dump());
}

extern const Command design_command = {.name = "design",
                                       .help = "Compute the gain, and with -o store it",
                                       .execute = execute_design,
                                       .page = report::design_page,
                                       .swept = SweptCommand{"design",
                                                             design_needs,
                                                             design_swept_case,
                                                             design_row,
                                                             {"riccati_residual", "uncontrollable_modes"},
                                                             {"riccati_residual"},
                                                             false,
                                                             {"outlet_ratio", "target_error"}}};

}  // namespace stillfilm
