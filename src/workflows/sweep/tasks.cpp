#include "workflows/sweep/tasks.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <map>
#include <nlohmann/json.hpp>

#include "core/threads.hpp"
#include "workflows/results.hpp"
#include "workflows/run/run.hpp"
#include "workflows/run/run_start.hpp"
#include "workflows/sweep/lock.hpp"

namespace stillfilm {
namespace {

// Shards may want the same phase at once; the first computes it while the others wait.
void compute_shared_phase(const SweepCatalogue& catalogue, int index, const Monitor& monitor) {
  const std::string& directory = catalogue.entries()[index].phase;
  const std::optional<Case> phase = uncontrolled_phase(catalogue.plan().case_at(index));
  std::filesystem::create_directories(catalogue.root() / "shared");
  const SweepLock lock(catalogue.root() / (directory + ".lock"));
  lock.wait_and_take(monitor);
  if (!phase || catalogue.finished(directory)) return;
  // Each case repeats the phase's warnings as its own.
  const Monitor silent{.progress = monitor.progress, .stop_requested = monitor.stop_requested};
  run_workflow(*phase, {catalogue.root() / directory}, silent, {{.resume = true}});
}

// Empty if the phase failed or broke down. The case then meets the same fate, and reports it as its own.
std::filesystem::path usable_phase(const SweepCatalogue& catalogue, const SweepEntry& entry) {
  if (!catalogue.finished(entry.phase)) return {};
  const std::filesystem::path directory = catalogue.root() / entry.phase;
  return read_summary(directory)["run"]["verdict"] == "broke down" ? "" : directory;
}

void compute_swept_case(const SweepCatalogue& catalogue, int index, const Monitor& monitor) {
  const SweepEntry& entry = catalogue.entries()[index];
  const SweptCommand& command = catalogue.command();
  // What a killed attempt left is resumed if it is a run, and replaced otherwise.
  const Destination to{.directory = catalogue.root() / entry.directory, .overwrite = !command.simulates};
  command.compute(catalogue.plan().case_at(index), to, monitor, usable_phase(catalogue, entry));
}

void keep_failure(const std::filesystem::path& file, const std::string& message, const Monitor& monitor) {
  try {
    std::filesystem::create_directories(file.parent_path());
    write_file_atomically(file, message);
  } catch (const std::runtime_error& error) {
    monitor.warn(error.what());
  }
}

}  // namespace

std::vector<SweepTask> remaining_tasks(const SweepCatalogue& catalogue, Shard shard) {
  const std::vector<SweepEntry>& entries = catalogue.entries();
  const int count = catalogue.plan().size();
  std::vector<int> unfinished;
  for (int i = 0; i < count; ++i) {
    const bool ours = (i + 1) % shard.count == shard.index % shard.count;
    const SweepEntry& entry = entries[i];
    if (ours && entry.fault.empty() && !entry.repeat && !catalogue.finished(entry.directory))
      unfinished.push_back(i);
  }
  std::ranges::stable_sort(unfinished, std::greater(), [&](int i) { return entries[i].effort; });

  std::vector<SweepTask> tasks;
  std::vector<SweepTask> cases;
  std::map<std::string, int> phase_tasks;
  for (const int i : unfinished) {
    const SweepEntry& entry = entries[i];
    SweepTask& task = cases.emplace_back(SweepTask{.number = i, .memory = entry.needs.memory});
    if (entry.phase.empty() || catalogue.finished(entry.phase)) continue;
    const auto [phase, is_new] = phase_tasks.emplace(entry.phase, count + i);
    if (is_new) tasks.push_back({.number = count + i, .memory = entry.needs.memory});
    task.after = phase->second;
  }

  // Whole cases side by side scale best, so a task gets several threads only when there are too few tasks.
  const auto independent = std::ssize(tasks) + std::ranges::count(cases, -1, &SweepTask::after);
  for (SweepTask& task : tasks) task.threads = std::max<int>(1, thread_count() / independent);
  for (SweepTask& task : cases) task.threads = std::max<int>(1, thread_count() / std::ssize(cases));
  tasks.insert(tasks.end(), cases.begin(), cases.end());
  return tasks;
}

void do_sweep_task(const SweepCatalogue& catalogue, int number, const Monitor& monitor) {
  const int index = number % catalogue.plan().size();
  const bool is_phase = number != index;
  const SweepEntry& entry = catalogue.entries()[index];
  Monitor labelled = monitor;
  labelled.warn = [&](const std::string& message) {
    if (std::ranges::count(entry.cautions, message) > 0) return;  // The sweep has told each of these once.

    monitor.warn(fmt::format("{}: {}", is_phase ? entry.phase : fmt::format("case {}", index + 1), message));
  };
  try {
    if (is_phase) return compute_shared_phase(catalogue, index, labelled);
    std::filesystem::remove(catalogue.failure_file(entry.directory));
    compute_swept_case(catalogue, index, labelled);
  } catch (const Interrupted&) {
    throw;
  } catch (const std::exception& error) {
    labelled.warn(fmt::format("failed: {}", error.what()));
    if (!is_phase) keep_failure(catalogue.failure_file(entry.directory), error.what(), labelled);
  }
}

}  // namespace stillfilm
