
#include "workflows/replay/replay.hpp"
#include "commands/command.hpp"
#include "commands/summary_text.hpp"
#include "report/rig_pages.hpp"
#include "workflows/saved_law.hpp"

namespace stillfilm {
namespace {

Outcome execute_replay(const Arguments& arguments, const Monitor& monitor) {
  if (!arguments.overrides.empty())
    monitor.warn("--set has no effect on replay, which takes the controller as it was stored");
  const Json summary =
      Json::parse(replay(arguments.operand, arguments.value("READINGS"), arguments.to, monitor).json());
  return outcome_of(summary, section_text("Replay", summary["replay"], {}), arguments.to);
}

}  // namespace

Summary replay(const std::filesystem::path& source, const std::filesystem::path& readings,
               const Destination& to, const Monitor& monitor) {
  return Summary(perform(stored_replay_workflow, case_with_stored_controller(source), to, monitor, readings)
                     .summary.dump());
}

extern const Command replay_command = {
    .name = "replay",
    .help = "Give the amplitudes that a stored controller finds for measured heights",
    .output = Command::Directory::required,
    .execute = execute_replay,
    .page = report::replay_page,
    .operand = {"DIR", "", "A directory of results that holds a controller.nc"},
    .needs_operand = true,
    .second_operand = Option{"READINGS", "",
                             "A log, such as a CSV or .lvm file, with a column of heights for each sensor"}};

}  // namespace stillfilm
