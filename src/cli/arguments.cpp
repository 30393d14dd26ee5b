#include "cli/arguments.hpp"

#include <fmt/format.h>

#include <CLI/CLI.hpp>

#include "case/text.hpp"

namespace stillfilm {
namespace {

std::vector<Option> all_options(const Command& command) {
  std::vector<Option> options = command.options;
  if (command.output != Command::Directory::none) {
    options.push_back({"-o,--output", "DIR", "The directory for the results"});
    options.push_back({"--overwrite", "", "Replace the results that are there; other files stay"});
    options.push_back({"--no-report", "", "Skip the figures and report.html"});
  }
  options.push_back({"--set", "KEY=VALUE", "Set a key, as in film.reynolds=20; repeatable"});
  options.push_back({"--threads", "N", "Use N threads; the default is every core"});
  options.push_back({"--json", "", "Print the summary as JSON, and nothing else"});
  return options;
}

void declare(CLI::App& program, const Command& command) {
  CLI::App& parser = *program.add_subcommand(command.name, command.help)->group("Commands");
  parser.add_option(command.operand.flag)->description(command.operand.help)->required(command.needs_operand);
  if (const auto& second = command.second_operand) {
    CLI::Option* operand = parser.add_option(second->flag)->description(second->help)->required();
    if (command.repeats_second_operand) operand->expected(1, -1)->allow_extra_args()->take_all();
  }
  for (const Option& option : all_options(command)) {
    CLI::Option* declared = option.value_name.empty()
                                ? parser.add_flag(option.flag)->disable_flag_override()
                                : parser.add_option(option.flag)->type_name(option.value_name);
    declared->description(option.help)->take_all();
  }
}

Arguments arguments_of(const CLI::App& parser, const Command& command) {
  Arguments arguments;
  for (const CLI::Option* option : parser.get_options()) {
    if (option->count() > 0) arguments.options[option->get_name()] = option->results();
  }
  for (const std::string& name : {command.operand.flag, std::string("--output")}) {
    // An unset shell variable must not quietly stand for the default case.
    if (arguments.has(name) && arguments.value(name).empty()) throw InputError(name + " is an empty path");
  }
  if (arguments.has(command.operand.flag)) arguments.operand = arguments.value(command.operand.flag);
  if (arguments.has("--set")) arguments.overrides = arguments.options["--set"];
  if (arguments.has("--threads")) {
    arguments.threads =
        static_cast<int>(whole_number_for("--threads", arguments.value("--threads"), 1, 1024));
  }
  arguments.json = arguments.has("--json");
  arguments.to = {.directory = arguments.has("--output") ? arguments.value("--output") : "",
                  .overwrite = arguments.has("--overwrite"),
                  .report = !arguments.has("--no-report")};
  if (command.output == Command::Directory::required && arguments.to.directory.empty()) {
    throw InputError(fmt::format("{} needs -o DIR, the directory for its results", command.name));
  }
  return arguments;
}

void reject_unknown_command(std::string_view word, const std::vector<Command>& commands) {
  std::vector<std::string_view> names;
  names.reserve(commands.size());
  for (const Command& command : commands) names.emplace_back(command.name);
  if (word.starts_with('-') || nearest(word, names) == word) return;
  throw InputError(fmt::format("unknown command {}; did you mean {}? See stillfilm --help", excerpt(word),
                               nearest(word, names)));
}

}  // namespace

Request parse_arguments(int argc, const char* const* argv) {
  CLI::App program("Keeps a falling liquid film flat by feedback.", "stillfilm");
  program.set_version_flag("--version", "stillfilm " STILLFILM_VERSION, "Print the version and exit");
  program.require_subcommand(0, 1);
  for (const Command& command : commands()) declare(program, command);
  program.footer(
      "Start with:  stillfilm run -o results\nThe options of a command:  stillfilm COMMAND --help");

  if (argc > 1) reject_unknown_command(argv[1], commands());
  try {
    program.parse(argc, argv);
  } catch (const CLI::CallForHelp&) {
    return {.text = program.help()};
  } catch (const CLI::CallForVersion& version) {
    return {.text = std::string(version.what()) + '\n'};
  } catch (const CLI::ParseError& error) {
    const auto chosen = program.get_subcommands();
    throw InputError(fmt::format("{}; see stillfilm {}--help", error.what(),
                                 chosen.empty() ? "" : chosen[0]->get_name() + " "));
  }
  for (const Command& command : commands()) {
    const CLI::App& parser = *program.get_subcommand(command.name);
    if (parser.parsed()) return {command.execute, arguments_of(parser, command), "", command.sharing};
  }
  throw InputError("no command was given\n\n" + program.help());
}

}  // namespace stillfilm
