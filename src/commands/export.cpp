
#include "workflows/export/export.hpp"
#include "commands/command.hpp"
#include "commands/summary_text.hpp"
#include "report/rig_pages.hpp"

namespace stillfilm {
namespace {

Outcome execute_export(const Arguments& arguments, const Monitor& monitor) {
  if (!arguments.has("--as")) throw InputError("export needs --as FORMAT, as in --as controller");
  if (!arguments.overrides.empty())
    monitor.warn("--set has no effect on export, which takes the results as they were stored");
  ExportSettings settings{arguments.value("--as")};
  if (arguments.has("--order"))
    settings.order = static_cast<int>(whole_number_for("--order", arguments.value("--order"), 0, 1'000'000));
  const Json summary = Json::parse(export_results(arguments.operand, settings, arguments.to, monitor).json());
  return outcome_of(
      summary,
      section_text("Export", summary["export"], {"order", "cost_ratio", "multiplications", "seconds"}),
      arguments.to);
}

}  // namespace

Summary export_results(const std::filesystem::path& source, const ExportSettings& settings,
                       const Destination& to, const Monitor& monitor) {
  return Summary(
      perform(export_workflow, case_to_export(source, settings), to, monitor, settings).summary.dump());
}

extern const Command export_command = {
    .name = "export",
    .help = "Write a stored controller as a small model for MATLAB, and as C",
    .output = Command::Directory::required,
    .options = {{"--as", "FORMAT", "controller"},
                {"--order", "N", "The number of states; the default is the least that will do"}},
    .execute = execute_export,
    .page = report::export_page,
    .operand = {"DIR", "", "A directory of results"},
    .needs_operand = true};

}  // namespace stillfilm
