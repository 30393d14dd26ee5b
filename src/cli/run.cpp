#include "cli/summary_text.hpp"

namespace stillfilm::cli {
namespace {

// With no case file, --resume means the case that the directory holds.
Arguments with_stored_case(Arguments arguments) {
  const std::filesystem::path stored = arguments.to.directory / "case.toml";
  if (arguments.has("--resume") && arguments.operand.empty() && std::filesystem::exists(stored)) {
    arguments.operand = stored;
  }
  return arguments;
}

Json run_until_stopped(const Arguments& arguments, const Monitor& monitor) {
  const Case c = case_of(with_stored_case(arguments), monitor);
  try {
    return run_command(c, {.resume = arguments.has("--resume")}, arguments.to, monitor);
  } catch (const Interrupted&) {
    if (!std::filesystem::exists(arguments.to.directory / "checkpoint.nc")) throw;
    throw Error("interrupted; continue from the checkpoint with --resume");
  }
}

Outcome execute_run(const Arguments& arguments, const Monitor& monitor) {
  const Json summary = run_until_stopped(arguments, monitor);
  const Json& result = summary["run"];
  const std::string text = section_text("Run", result, {"final_rms", "growth", "cost", "seconds"});
  Outcome outcome =
      outcome_of(summary, design_text(summary) + closed_loop_text(summary) + text, arguments.to);
  if (result["verdict"] == "broke down") {
    outcome.status = broke_down;
    outcome.complaint = value_text(result["message"]);
  }
  return outcome;
}

}  // namespace

Command run() {
  return {.name = "run",
          .help = "Design the law, simulate the film and write the report",
          .output = Command::Directory::required,
          .options = {{"--resume", "", "Continue from the checkpoint in DIR, or extend a finished run"}},
          .execute = execute_run};
}

}  // namespace stillfilm::cli
