#include "commands/mpi_session.hpp"

#include <dlfcn.h>

#include <cstdlib>
#include <exception>

#include "commands/command.hpp"

namespace stillfilm {
namespace {

Shard place_from_launcher() {
  // Open MPI, MPICH and its relatives, and srun.
  for (const auto& [rank, size] :
       {std::pair("OMPI_COMM_WORLD_RANK", "OMPI_COMM_WORLD_SIZE"), std::pair("PMI_RANK", "PMI_SIZE"),
        std::pair("PMIX_RANK", "SLURM_STEP_NUM_TASKS")}) {
    if (std::getenv(rank) == nullptr || std::getenv(size) == nullptr) continue;
    const std::int64_t count = whole_number_for(size, std::getenv(size), 1, 1'000'000);
    return {static_cast<int>(whole_number_for(rank, std::getenv(rank), 0, count - 1)),
            static_cast<int>(count)};
  }
  return {};
}

// The module is beside the program in a build, and among the libraries once installed. It is never unloaded,
// which MPI's own plug-ins would not survive.
const MpiFunctions* load_mpi(std::string& obstacle) {
  std::error_code unknown;
  const auto folder = std::filesystem::read_symlink("/proc/self/exe", unknown).parent_path();
  obstacle = "this build has no MPI module";
  for (const auto& path : {folder / "stillfilm-mpi.so", folder / STILLFILM_MODULE_DIR / "stillfilm-mpi.so"}) {
    if (folder.empty() || !std::filesystem::exists(path, unknown)) continue;
    void* module = dlopen(path.c_str(), RTLD_NOW | RTLD_GLOBAL);
    void* entry = module == nullptr ? nullptr : dlsym(module, "stillfilm_mpi_functions");
    obstacle = entry == nullptr ? dlerror() : "";
    if (entry != nullptr) return reinterpret_cast<decltype(&stillfilm_mpi_functions)>(entry)();
  }
  return nullptr;
}

}  // namespace

MpiSession::MpiSession(const Monitor& monitor) : monitor_(monitor), launched_as_(place_from_launcher()) {
  if (launched_as_.count == 1) return;
  mpi_ = load_mpi(obstacle_);
  if (mpi_ == nullptr) return;
  mpi_->start(&ranks_.rank, &ranks_.size);
  if (ranks_.size == 1) obstacle_ = "the launcher belongs to another MPI than this build's";
  ranks_.send = mpi_->send;
  ranks_.receive = [receive = mpi_->receive] {
    Ranks::Message message;
    return receive(&message.sender, &message.number) ? std::optional(message) : std::nullopt;
  };
}

MpiSession::~MpiSession() {
  // Finishing waits for all ranks. One that leaves early just exits, and the launcher then stops the others.
  const bool leaves_early = monitor_.stop_requested() || (ranks_.rank != 0 && std::uncaught_exceptions() > 0);
  if (mpi_ != nullptr && !leaves_early) mpi_->finish();
}

}  // namespace stillfilm
