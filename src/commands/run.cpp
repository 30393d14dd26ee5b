#include "workflows/run/run.hpp"

#include "commands/mpi_session.hpp"
#include "commands/summary_text.hpp"

namespace stillfilm {
namespace {

// With no case file, --resume means the case that the directory holds.
Arguments with_stored_case(Arguments arguments) {
  const std::filesystem::path stored = arguments.to.directory / "case.toml";
  if (arguments.has("--resume") && arguments.operand.empty() && std::filesystem::exists(stored)) {
    arguments.operand = stored;
  }
  return arguments;
}

RunResult perform_once(const Case& c, Destination to, const Monitor& monitor, const RunSettings& settings) {
  to.report = to.report && settings.crew.leads();
  return perform(run_workflow, c, to, monitor, settings);
}

RunResult run_until_stopped(const Arguments& arguments, const Monitor& monitor) {
  RunSettings settings{{.resume = arguments.has("--resume")}};
  settings.crew = MpiSession::of_program().crew_for_run();
  Case c;
  settings.crew.together([&] { c = case_of(with_stored_case(arguments), monitor); });
  try {
    return perform_once(c, arguments.to, monitor, settings);
  } catch (const Interrupted&) {
    if (!std::filesystem::exists(arguments.to.directory / "checkpoint.nc")) throw;
    throw Error("interrupted; continue from the checkpoint with --resume");
  }
}

Outcome execute_run(const Arguments& arguments, const Monitor& monitor) {
  const RunResult result = run_until_stopped(arguments, monitor);
  const Json& summary = result.summary;
  const std::string text = section_text(
      "Run", summary["run"],
      {"target_error", "final_rms", summary["run"].contains("outlet_rms") ? "outlet_rms" : "growth",
       "flow_factor", "cost", "seconds"});
  Outcome outcome =
      outcome_of(summary, design_text(summary) + closed_loop_text(summary) + text + transfer_text(summary),
                 arguments.to);
  if (result.verdict.verdict == Verdict::broke_down) {
    outcome.status = broke_down;
    outcome.complaint = result.verdict.message;
  }
  return outcome;
}

void run_swept_case(const Case& c, const Destination& to, const Monitor& monitor,
                    const std::filesystem::path& phase) {
  const RunVerdict judged = run_workflow(c, to, monitor, {{.resume = true}, phase}).verdict;
  if (judged.verdict == Verdict::broke_down) monitor.warn(judged.message);
}

Json run_row(Json& summary, Model /*simulated*/) {
  Json row =
      entries_of(summary["run"], {"verdict", "final_rms", "growth", "predicted_growth", "cost", "message"});
  add_if_present(row, summary["run"], "outlet_rms");
  for (const char* key : {"target_error", "area_gain", "pumping"}) add_if_present(row, summary["run"], key);
  add_if_present(row, summary["closed_loop"], "outlet_ratio");
  add_enhancements(row, summary);
  return row;
}

}  // namespace

RunResult perform_run(const Case& c, const Destination& to, const Monitor& monitor, const RunOptions& options,
                      bool keep_fields) {
  const Crew crew = options.shared ? MpiSession::of_library().crew_for_run() : Crew();
  return perform_once(c, to, monitor, {options, {}, keep_fields && !options.shared, crew});
}

Summary run(const Case& c, const Destination& to, const RunOptions& options, const Monitor& monitor) {
  return Summary(perform_run(c, to, monitor, options, false).summary.dump());
}

extern const Command run_command = {
    .name = "run",
    .help = "Design the law, simulate the film and write the report",
    .output = Command::Directory::required,
    .options = {{"--resume", "", "Continue from the checkpoint in DIR, or extend a finished run"}},
    .execute = execute_run,
    .page = report::run_page,
    .swept = SweptCommand{"run",
                          run_needs,
                          run_swept_case,
                          run_row,
                          {"predicted_growth", "cost"},
                          {"growth", "final_rms"},
                          true,
                          {"outlet_rms", "outlet_ratio", "target_error", "area_gain", "pumping",
                           "heat_enhancement", "solute_enhancement"}},
    .sharing = Command::Sharing::film};

}  // namespace stillfilm
