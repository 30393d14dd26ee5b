#include "workflows/sweep/sweep.hpp"

#include <fmt/format.h>

#include <cstdlib>

#include "case/limits.hpp"
#include "case/text.hpp"
#include "commands/mpi_session.hpp"
#include "commands/summary_text.hpp"
#include "core/threads.hpp"
#include "workflows/sweep/table.hpp"

namespace stillfilm {
namespace {

Shard parse_shard(const std::string& text) {
  const std::size_t slash = text.find('/');
  if (slash == std::string::npos)
    throw InputError("--shard " + excerpt(text) + ": must be I/N, as in --shard 1/4");
  const auto count = whole_number_for("--shard I/N: N =", text.substr(slash + 1), 1, limits::sweep_cases);
  const auto index = whole_number_for("--shard I/N: I =", text.substr(0, slash), 0, count);
  return {static_cast<int>(index), static_cast<int>(count)};
}

SweepSettings sweep_settings_of(const Arguments& arguments) {
  SweepSettings settings{.study = arguments.operand, .overrides = arguments.overrides};
  if (arguments.has("--shard")) settings.shard = parse_shard(arguments.value("--shard"));
  if (arguments.has("--command")) settings.command = arguments.value("--command");
  for (const Command& command : commands()) {
    if (command.swept) settings.commands.push_back(*command.swept);
  }
  return settings;
}

void share_among_ranks(const MpiSession& session, SweepSettings& settings, const Monitor& monitor) {
  settings.ranks = session.ranks();
  if (session.obstacle().empty()) return;
  const Shard place = session.launched_as();
  if (place.index == 0)
    monitor.warn(session.obstacle() + ", so each process takes a fixed share of the cases");
  settings.shard = {settings.shard.index + settings.shard.count * place.index,
                    settings.shard.count * place.count};
}

std::string sweep_text(const Json& sweep) {
  constexpr std::size_t most_rows = 100;
  const SweptCommand& command =
      std::ranges::find(commands(), sweep["command"].get<std::string>(), &Command::name)->swept.value();
  const auto special = std::ranges::find_if(
      command.optional_columns, [&](const std::string& column) { return has_column(sweep, column); });
  std::vector<std::string> columns =
      special == command.optional_columns.end() ? command.shown : std::vector{*special};
  columns.insert(columns.begin(), "verdict");
  std::vector<std::vector<std::string>> rows = {{"case"}};
  for (const Json& key : sweep["keys"]) rows[0].push_back(key);
  rows[0].insert(rows[0].end(), columns.begin(), columns.end());
  for (const Json& entry : sweep["cases"]) {
    if (rows.size() > most_rows) break;
    std::vector<std::string> row = {entry["named"] == true ? excerpt(value_text(entry["name"]))
                                                           : std::to_string(rows.size())};
    for (const Json& value : entry["values"]) row.push_back(excerpt(value_text(value)));
    for (const std::string& column : columns) row.push_back(value_text(entry.value(column, Json())));
    rows.push_back(std::move(row));
  }
  return fmt::format("Sweep: {} done, {} failed, {} pending; {} taken up this time\n{}{}",
                     sweep["done"].dump(), sweep["failed"].dump(), sweep["pending"].dump(),
                     sweep["computed"].dump(), table_text(rows),
                     sweep["cases"].size() > most_rows ? "    …and more, in sweep.csv\n" : "");
}

// The sweep has run to its end, but a script must still learn that rows are missing.
void note_failures(const Json& sweep, bool sharded, Outcome& outcome) {
  for (const Json& entry : sweep["cases"]) {
    if (entry["status"] == "done" || (sharded && entry["status"] == "pending") || outcome.status == failed)
      continue;
    outcome.status = entry["verdict"] == "invalid" ? bad_input : failed;
    outcome.complaint = fmt::format("{} of {} cases have no result; sweep.csv says why. One of them: {}",
                                    sweep["cases"].size() - sweep["done"].get<std::size_t>(),
                                    sweep["cases"].size(), value_text(entry["message"]));
  }
}

Outcome execute_sweep(const Arguments& arguments, const Monitor& monitor) {
  SweepSettings settings = sweep_settings_of(arguments);
  settings.draw_report = [&] { draw_report(arguments.to.directory, monitor); };
  const MpiSession& session = MpiSession::of_program();
  share_among_ranks(session, settings, monitor);
  // The launcher has given each core a process already.
  if (session.launched_as().count > 1 && !threads_were_chosen()) set_threads(1);

  const Json summary = sweep_workflow(settings, arguments.to, monitor);
  if (summary.is_null()) return {};
  Outcome outcome = outcome_of(summary, sweep_text(summary["sweep"]), arguments.to);
  note_failures(summary["sweep"], settings.shard.count > 1, outcome);
  return outcome;
}

}  // namespace

extern const Command sweep_command = {
    .name = "sweep",
    .help = "Run every case of a study, and compare them",
    .output = Command::Directory::required,
    .options = {{"--command", "NAME", "What to do with each case, in place of run"},
                {"--shard", "I/N", "Do only share I of N, as one task of a job array"}},
    .execute = execute_sweep,
    .page = report::sweep_page,
    .operand = {"STUDY", "", "A case file with a [sweep] table"},
    .needs_operand = true,
    .sharing = Command::Sharing::cases};

}  // namespace stillfilm
