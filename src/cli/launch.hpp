// What the program does when a launcher such as mpirun has started it several times.
#pragma once

#include <atomic>
#include <span>
#include <thread>

#include "cli/arguments.hpp"
#include "cli/console.hpp"
#include "commands/mpi_session.hpp"

namespace stillfilm {

class Launch {
 public:
  explicit Launch(Console& console) : console_(console) {}
  Launch(const Launch&) = delete;
  Launch& operator=(const Launch&) = delete;
  ~Launch();

  /// Meets the other ranks. Those that were asked for different things part again, and each does its own.
  void join(const Request& request, std::span<const char* const> words);

  /// Whether this process has any part in the work, and whether it tells the user of it.
  bool works() const { return leads_ || (sharing_ != Command::Sharing::nothing && !obstructed_); }
  bool speaks() const { return leads_ || sharing_ == Command::Sharing::cases; }
  /// Whether a signal has asked to stop.
  bool stop_requested();

  /// Waits for the other ranks, unless the launcher should stop them.
  void end(bool failed);

 private:
  void watch(const std::filesystem::path& directory, int rank);

  Console& console_;
  MpiSession* session_ = nullptr;
  Command::Sharing sharing_ = Command::Sharing::nothing;
  bool leads_ = true, obstructed_ = false;
  std::atomic<bool> heeded_ = false;  // The work has learnt of a signal, or has ended.
  std::thread watcher_;
};

}  // namespace stillfilm
