// `stillfilm sweep`: every case of a study, each in its own directory, and a table of them all.
#pragma once

#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "case/resources.hpp"
#include "workflows/commands.hpp"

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

struct SweepSettings {
  std::filesystem::path study;
  std::vector<std::string> overrides;
  std::optional<Work> work;  ///< In place of the study's sweep.command.
  Shard shard;
  Ranks ranks;
};

/// A case that fails is a row of the summary, not an error. Only rank 0 returns a summary; the others, null.
Json sweep_command(const SweepSettings& settings, const Destination& to, const Monitor& monitor);

}  // namespace stillfilm
