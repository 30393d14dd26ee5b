// `stillfilm sweep`: every case of a study, each in its own directory, and a table of them all.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "workflows/results.hpp"

namespace stillfilm {

/// Processes that share a sweep and a file system. They exchange nothing but task numbers.
struct Ranks {
  struct Message {
    int sender = 0;
    int number = 0;
  };

  int rank = 0;
  int size = 1;
  std::function<void(int receiver, int number)> send;
  /// Does not wait.
  std::function<std::optional<Message>()> receive;
};

/// The cases whose number, counted from 1, equals `index` modulo `count`.
struct Shard {
  int index = 0;
  int count = 1;
};

/// What a sweep needs to know of a command.
struct SweptCommand {
  std::string_view name;
  Resources (*needs)(const Case& c);
  /// `phase` is the directory of a finished uncontrolled phase, if the case shares one.
  void (*compute)(const Case& c, const Destination& to, const Monitor& monitor,
                  const std::filesystem::path& phase);
  /// The cells of a case's row, from its stored summary, in which a missing entry reads as null.
  Json (*row)(Json& summary, Model simulated);
  std::vector<std::string> columns;             ///< Of sweep.csv, beside those that every sweep has.
  std::vector<std::string> shown = {"growth"};  ///< On the terminal.
  bool simulates = false;                       ///< Then it resumes, and shares its uncontrolled phase.
  /// More columns, which only some cases have. The first that a study has takes the place of `shown`.
  std::vector<std::string> optional_columns = {};
};

struct SweepSettings {
  std::filesystem::path study;
  std::vector<std::string> overrides;
  std::vector<SweptCommand> commands;  ///< The first is the default.
  std::optional<std::string> command;  ///< In place of the study's sweep.command.
  Shard shard;
  Ranks ranks;
  /// Draws the report, while no other shard may write.
  std::function<void()> draw_report;
};

/// A case that fails is a row of the summary, not an error. Only rank 0 returns a summary; the others, null.
Json sweep_workflow(const SweepSettings& settings, const Destination& to, const Monitor& monitor);

}  // namespace stillfilm
