#include "commands/mpi_session.hpp"

#include <dlfcn.h>
#include <fmt/format.h>
#include <unistd.h>

#include <cstdlib>

#include "commands/command.hpp"

namespace stillfilm {
namespace {

Shard place_from_launcher() {
  if (const char* alone = std::getenv("STILLFILM_ALONE"); alone != nullptr && *alone != 0) return {};
  // A shell from `srun --pty` has the variables of a rank, but no other task will start this program.
  if (std::getenv("SLURM_PTY_PORT") != nullptr && std::getenv("OMPI_COMM_WORLD_RANK") == nullptr &&
      isatty(STDERR_FILENO) == 1)
    return {};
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

}  // namespace

MpiSession& MpiSession::beside(const std::filesystem::path& binary) {
  static MpiSession session(binary);
  return session;
}

MpiSession& MpiSession::of_program() {
  std::error_code unknown;
  return beside(std::filesystem::read_symlink("/proc/self/exe", unknown));
}

// A library is not told when its user has done.
MpiSession& MpiSession::of_library() {
  Dl_info library{};
  dladdr(reinterpret_cast<void*>(&place_from_launcher), &library);
  MpiSession& session = beside(library.dli_fname == nullptr ? "" : library.dli_fname);
  [[maybe_unused]] static const int registered = std::atexit([] { beside({}).leave(); });
  return session;
}

// A module is beside the binaries in a build, and in a folder among the libraries once installed. It is never
// unloaded, which MPI's own plug-ins would not survive.
void* MpiSession::load(const char* module, const char* function, std::string& obstacle) const {
  const std::filesystem::path folder = binary_.parent_path();
  for (const auto& path :
       {folder / module, folder / STILLFILM_MODULE_DIR / module, folder / "stillfilm" / module}) {
    if (std::error_code unknown; folder.empty() || !std::filesystem::exists(path, unknown)) continue;
    void* loaded = dlopen(path.c_str(), RTLD_NOW | RTLD_GLOBAL);
    void* entry = loaded == nullptr ? nullptr : dlsym(loaded, function);
    obstacle = entry == nullptr ? dlerror() : "";
    if (entry != nullptr) return entry;
  }
  return nullptr;
}

MpiSession::MpiSession(std::filesystem::path binary)
    : binary_(std::move(binary)), launched_as_(place_from_launcher()) {
  if (launched_as_.count == 1) return;
  obstacle_ = "this build has no MPI module";
  void* entry = load("stillfilm-mpi.so", "stillfilm_mpi_functions", obstacle_);
  if (entry == nullptr) return;
  mpi_ = *reinterpret_cast<decltype(&stillfilm_mpi_functions)>(entry)();
  int rank = 0, size = 1;
  mpi_.start(&rank, &size);
  crew_ = Crew(mpi_, rank, size);
  if (size == 1) obstacle_ = "the launcher belongs to another MPI than this build's";
}

Ranks MpiSession::ranks() const {
  if (!crew_.shared()) return {};
  return {crew_.rank(), crew_.size(), mpi_.send, [receive = mpi_.receive] {
            Ranks::Message message;
            return receive(&message.sender, &message.number) ? std::optional(message) : std::nullopt;
          }};
}

const Crew& MpiSession::crew_for_run() {
  const auto refuse = [&](const std::string& obstacle) {
    throw InputError(
        fmt::format("{} ranks were started, but they cannot share a run: {}. Start one process, or build "
                    "with MPI and PnetCDF. If each has a run of its own, set STILLFILM_ALONE=1",
                    launched_as_.count, obstacle));
  };
  if (!obstacle_.empty()) refuse(obstacle_);
  crew_.together([&] {
    if (!crew_.shared()) return;
    std::string obstacle = "this build has no PnetCDF module";
    mpi_.write_blocks =
        reinterpret_cast<WriteBlocks>(load("stillfilm-pnetcdf.so", "stillfilm_write_blocks", obstacle));
    if (mpi_.write_blocks == nullptr) refuse(obstacle);
  });
  return crew_;
}

bool MpiSession::all_agree_on(const std::string& text) const {
  std::string first = text;
  crew_.hand_out(first);
  return !crew_.any(first != text);
}

void MpiSession::leave() {
  if (mpi_.finish != nullptr) mpi_.finish();
  mpi_ = {};
  crew_ = {};
  launched_as_ = {};
  obstacle_.clear();
}

}  // namespace stillfilm
