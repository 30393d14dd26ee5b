#include "cli/launch.hpp"

#include <fmt/format.h>

#include <chrono>
#include <cstdio>
#include <cstdlib>
#include <string>
#include <utility>

#include "cli/signals.hpp"
#include "io/result_directory.hpp"

namespace stillfilm {
namespace {

// A launcher that has lost a rank gives the others about a second between SIGTERM and SIGKILL, or half a
// minute.
constexpr std::chrono::milliseconds glance{50};
constexpr int glances_until_doubt = 8, glances_until_lost = 200;

/// What ranks that work together have in common.
std::string task_of(const Request& request, std::span<const char* const> words) {
  if (request.sharing == Command::Sharing::cases) return "cases";
  std::error_code unknown;
  if (request.sharing == Command::Sharing::film)
    return absolute(request.arguments.to.directory, unknown).string();
  std::string task = std::filesystem::current_path(unknown).string();
  for (const char* word : words.subspan(1)) task.append(1, '\0').append(word);
  return task;
}

/// Whether this is the first of several tasks that srun started without MPI.
bool leads_unjoined_tasks() {
  const auto variable = [](const char* name) {
    return std::string(std::getenv(name) ? std::getenv(name) : "");
  };
  return variable("SLURM_PROCID") == "0" && !variable("SLURM_STEP_NUM_TASKS").empty() &&
         variable("SLURM_STEP_NUM_TASKS") != "1" &&
         (variable("OMPI_COMM_WORLD_RANK") + variable("PMI_RANK") + variable("SLURM_PTY_PORT") +
          variable("STILLFILM_ALONE"))
             .empty();
}

}  // namespace

Launch::~Launch() {
  heeded_ = true;
  if (watcher_.joinable()) watcher_.join();
}

void Launch::join(const Request& request, std::span<const char* const> words) {
  MpiSession& session = MpiSession::of_program();
  const Shard place = session.launched_as();
  if (place.count == 1) {
    if (request.sharing == Command::Sharing::film && leads_unjoined_tasks())
      console_.say(
          "warning: srun has started its tasks without MPI, so they do not share this run; for that, give it "
          "--mpi=pmix");
    return;
  }
  if (!session.all_agree_on(task_of(request, words))) return session.leave();
  session_ = &session;
  sharing_ = request.sharing;
  leads_ = place.index == 0;
  obstructed_ = !session.obstacle().empty() && sharing_ != Command::Sharing::cases;
  if (obstructed_ && leads_ && sharing_ == Command::Sharing::nothing && request.execute != nullptr) {
    console_.say(
        fmt::format("warning: {}, so only the first of the {} ranks works. If each has work of its own, set "
                    "STILLFILM_ALONE=1",
                    session.obstacle(), place.count));
  }
  if (sharing_ == Command::Sharing::film && !obstructed_)
    watcher_ = std::thread(&Launch::watch, this, request.arguments.to.directory, place.index);
}

bool Launch::stop_requested() {
  if (caught_signal() == 0) return false;
  heeded_ = true;
  return true;
}

// A rank that waits for a dead one never returns from MPI, so only another thread can say why, and end it.
// Rank 1 speaks if rank 0 has let go of the directory.
void Launch::watch(const std::filesystem::path& directory, int rank) {
  unsigned waits = 0;
  for (int glances = 0; glances < glances_until_lost;) {
    std::this_thread::sleep_for(glance);
    if (heeded_) return;
    const unsigned before = std::exchange(waits, Crew::waits());
    glances = caught_signal() != 0 && waits == before && waits % 2 == 1 ? glances + 1 : 0;
    if (glances != glances_until_doubt || rank > 1 || (rank == 1 && ResultDirectory::in_use(directory)))
      continue;
    std::fputs(
        "stillfilm: told to stop while another rank does not answer. If that one was killed, "
        "continue from the last checkpoint with --resume\n",
        stderr);
  }
  std::_Exit(signalled + caught_signal());
}

void Launch::end(bool failed) {
  heeded_ = true;
  if (session_ == nullptr) return;
  // The ranks of a sweep do not learn of each other's troubles.
  if (sharing_ == Command::Sharing::cases && (caught_signal() != 0 || (failed && !leads_))) return;
  session_->leave();
}

}  // namespace stillfilm
