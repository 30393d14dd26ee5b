#pragma once

#include <filesystem>
#include <string>

#include "core/crew.hpp"
#include "workflows/sweep/sweep.hpp"

namespace stillfilm {

/// The process's place among those that a launcher such as mpirun started. MPI can start only once, so a
/// process has one session.
class MpiSession {
 public:
  /// The first call joins the other ranks, with the modules that were installed beside this program, or
  /// beside this library.
  static MpiSession& of_program();
  static MpiSession& of_library();

  MpiSession(const MpiSession&) = delete;
  MpiSession& operator=(const MpiSession&) = delete;

  /// It is known even without MPI.
  Shard launched_as() const { return launched_as_; }
  /// Why several processes were launched but could not join, or empty.
  const std::string& obstacle() const { return obstacle_; }
  /// For a sweep.
  Ranks ranks() const;
  /// Throws InputError if several processes were launched but cannot share a run.
  const Crew& crew_for_run();
  /// Whether all the ranks have this text.
  bool all_agree_on(const std::string& text) const;
  /// Waits for every rank to leave. The process is then on its own.
  void leave();

 private:
  explicit MpiSession(std::filesystem::path binary);
  static MpiSession& beside(const std::filesystem::path& binary);

  void* load(const char* module, const char* function, std::string& obstacle) const;

  std::filesystem::path binary_;
  Shard launched_as_;
  MpiFunctions mpi_ = {};
  Crew crew_;
  std::string obstacle_;
};

}  // namespace stillfilm
