#include <fmt/format.h>

#include <algorithm>
#include <nlohmann/json.hpp>
#include <set>

#include "io/result_directory.hpp"
#include "workflows/results.hpp"
#include "workflows/sweep/lock.hpp"
#include "workflows/sweep/sweep.hpp"
#include "workflows/sweep/table.hpp"
#include "workflows/sweep/tasks.hpp"

namespace stillfilm {
namespace {

std::filesystem::path created_sweep_directory(const std::filesystem::path& directory) {
  std::error_code error;
  std::filesystem::create_directories(directory, error);
  if (error) throw_file_error("create the directory", directory, error.value());
  return directory;
}

// One `sweep` on rank 0. Shards share the directory: each holds `presence_` in shared mode, and they take
// turns at the table.
class SweepJob {
 public:
  SweepJob(const SweepSettings& settings, const Destination& to, const Monitor& monitor)
      : settings_(settings),
        to_(to),
        monitor_(monitor),
        catalogue_(settings, to, monitor),
        presence_(created_sweep_directory(to.directory) / ".sweep-running") {
    if (presence_.try_take(settings.shard.count > 1 ? SweepLock::Mode::shared : SweepLock::Mode::exclusive))
      return;
    throw IoError(fmt::format("{} is in use by another sweep; wait for it, or choose another directory",
                              to.directory.string()));
  }

  Json run() {
    begin();
    warn_of_doubts();
    const std::vector<SweepTask> tasks = remaining_tasks(catalogue_, settings_.shard);
    computed_ = std::ranges::count_if(
        tasks, [&](const auto& task) { return task.number < catalogue_.plan().size(); });
    const TaskBody body = [&](int number, const Monitor& monitor) {
      do_sweep_task(catalogue_, number, monitor);
    };
    try {
      // The estimates of memory are lower bounds.
      dispatch_tasks(tasks, available_resources({}).memory / 2, body, settings_.ranks, monitor_);
    } catch (const Interrupted&) {
      finish(false);
      throw;
    }
    return finish(to_.report);
  }

 private:
  void begin() const {
    const SweepLock turn(table_lock());
    turn.wait_and_take(monitor_);
    const bool holds_sweep = std::filesystem::exists(to_.directory / "sweep.csv");
    Results results("sweep", catalogue_.first_valid_case(), to_, {}, {.resume = holds_sweep});
    if (to_.overwrite) remove_stored_cases();
    results.write("sweep.csv", sweep_csv(catalogue_, section()));
  }

  Json finish(bool report) const {
    const SweepLock turn(table_lock());
    turn.wait_and_take({});
    Json sweep = section();
    sweep["computed"] = computed_;
    // Of several shards, the last to end draws the report.
    const bool complete = settings_.shard.count == 1 || sweep["pending"] == 0;
    Json summary = store(sweep);
    if (report && complete) settings_.draw_report();
    return summary;
  }

  Json store(const Json& sweep) const {
    Results results("sweep", catalogue_.first_valid_case(), {to_.directory}, {}, {.resume = true});
    results.remove("report.html");
    results.write("sweep.csv", sweep_csv(catalogue_, sweep));
    return results.finish({{"sweep", sweep}});
  }

  void remove_stored_cases() const {
    std::error_code kept;  // A folder that holds a user's files stays.
    for (const char* folder : {"cases", "shared"}) {
      for (const std::string& name : catalogue_.stored_directories(folder)) {
        const std::filesystem::path directory = to_.directory / name;
        ResultDirectory(directory).remove_own_files();
        for (const auto& path : {directory / ".stillfilm", directory, catalogue_.failure_file(name),
                                 to_.directory / (name + ".lock")}) {
          std::filesystem::remove(path, kept);
        }
      }
    }
  }

  void warn_of_doubts() const {
    std::set<std::string> faults;
    std::set<std::string> directories;
    for (const SweepEntry& entry : catalogue_.entries()) {
      directories.insert(entry.directory);
      for (const std::string& caution : entry.cautions) {
        if (faults.insert(caution).second) monitor_.warn(caution);
      }
      if (!entry.fault.empty() && faults.insert(entry.fault).second)
        monitor_.warn("left out: " + entry.fault);
    }
    const auto strays =
        std::ranges::count_if(catalogue_.stored_directories("cases"),
                              [&](const std::string& name) { return !directories.contains(name); });
    if (strays == 0) return;
    monitor_.warn(
        fmt::format("{} of the folders in {} belong to no case of this study; they stay, but are not in "
                    "the table",
                    strays, (to_.directory / "cases").string()));
  }

  std::filesystem::path table_lock() const { return to_.directory / ".sweep-table"; }
  Json section() const { return sweep_section(catalogue_, settings_.study.stem().string()); }

  const SweepSettings& settings_;
  const Destination& to_;
  const Monitor& monitor_;
  SweepCatalogue catalogue_;
  SweepLock presence_;
  std::ptrdiff_t computed_ = 0;
};

Json lead_sweep(const SweepSettings& settings, const Destination& to, const Monitor& monitor) {
  if (to.directory.empty()) throw InputError("a sweep needs a directory for its results");
  if (to.overwrite && settings.shard.count > 1) {
    throw InputError(
        "--overwrite conflicts with --shard, since each shard would remove the others' results; "
        "choose a new directory");
  }
  return SweepJob(settings, to, monitor).run();
}

// The study is read only once a task comes, so that its faults are told once, by rank 0.
void follow_sweep(const SweepSettings& settings, const Destination& to, const Monitor& monitor) {
  std::optional<SweepCatalogue> catalogue;
  const TaskBody body = [&](int number, const Monitor& task_monitor) {
    if (!catalogue) catalogue.emplace(settings, to, task_monitor);
    do_sweep_task(*catalogue, number, task_monitor);
  };
  serve_tasks(body, settings.ranks, monitor);
}

}  // namespace

Json sweep_workflow(const SweepSettings& settings, const Destination& to, const Monitor& monitor) {
  if (settings.ranks.rank != 0) {
    follow_sweep(settings, to, monitor);
    return nullptr;
  }
  try {
    Json summary = lead_sweep(settings, to, monitor);
    dismiss_ranks(settings.ranks);
    return summary;
  } catch (...) {
    dismiss_ranks(settings.ranks);
    throw;
  }
}

}  // namespace stillfilm
