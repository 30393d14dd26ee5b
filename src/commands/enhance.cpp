#include "workflows/enhance/enhance.hpp"

#include "commands/command.hpp"
#include "commands/summary_text.hpp"
#include "report/transfer_section.hpp"

namespace stillfilm {
namespace {

Outcome execute_enhance(const Arguments& arguments, const Monitor& monitor) {
  const Case c = case_of(arguments, monitor);
  EnhanceSettings settings;
  if (arguments.has("--by")) settings.by = arguments.value("--by");
  if (arguments.has("--of")) settings.of = arguments.value("--of");
  if (arguments.has("--max-amplitude"))
    settings.max_amplitude = height_in(arguments.value("--max-amplitude"), c, "--max-amplitude");
  const Json summary = perform(enhance_workflow, c, arguments.to, monitor, settings).summary;
  const std::string text = section_text("Forcing", summary["enhance"],
                                        {"gain", "frequency", "amplitude", "cost", "trials", "seconds"}) +
                           transfer_text(summary) +
                           "Case: " + (arguments.to.directory / "case.toml").string();
  return outcome_of(summary, text + '\n', arguments.to);
}

}  // namespace

Summary enhance(const Case& c, const EnhanceSettings& settings, const Destination& to,
                const Monitor& monitor) {
  return Summary(perform(enhance_workflow, c, to, monitor, settings).summary.dump());
}

extern const Command enhance_command = {
    .name = "enhance",
    .help = "Search for the forcing that gives a plate the most transfer",
    .output = Command::Directory::required,
    .options = {{"--by", "WHAT", "inlet or actuators; the default is the actuators if they have a limit"},
                {"--of", "WHAT", "heat or solute, if the case has both"},
                {"--max-amplitude", "A",
                 "The highest wave that the inlet may make; the default is about 0.05"}},
    .execute = execute_enhance,
    .page = report::enhance_page};

}  // namespace stillfilm
