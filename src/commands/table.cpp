#include <fmt/format.h>

#include "commands/command.hpp"
#include "report/report.hpp"

namespace stillfilm {

extern const Command run_command, check_command, stability_command, design_command, sweep_command,
    place_command, robust_command, wave_command, export_command, replay_command, report_command,
    response_command, calibrate_command, identify_command, enhance_command;

const std::vector<Command>& commands() {
  static const std::vector<Command> table = {
      run_command,    check_command,    stability_command, design_command,   sweep_command,
      place_command,  robust_command,   wave_command,      enhance_command,  export_command,
      replay_command, response_command, calibrate_command, identify_command, report_command};
  return table;
}

void draw_report(const std::filesystem::path& directory, const Monitor& monitor) {
  const std::string name = read_summary(directory)["command"];
  const auto command = std::ranges::find(commands(), name, &Command::name);
  if (command == commands().end() || command->page == nullptr) {
    throw InputError(fmt::format("{} holds the results of \"{}\", which is no command of this Stillfilm",
                                 directory.string(), name));
  }
  write_report(directory, command->page, monitor);
}

}  // namespace stillfilm
