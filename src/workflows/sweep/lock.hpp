// Locks among the processes of a sweep. The system releases them however a process ends. On a file system
// without locks, every one is granted.
#pragma once

#include <fcntl.h>
#include <sys/file.h>

#include <cerrno>
#include <thread>

#include "stillfilm/monitor.hpp"
#include "storage/files.hpp"

namespace stillfilm {

class SweepLock {
 public:
  enum class Mode { shared = LOCK_SH, exclusive = LOCK_EX };

  explicit SweepLock(const std::filesystem::path& path) : file_(path, O_RDWR | O_CREAT, path.parent_path()) {}

  bool try_take(Mode mode) const {
    return ::flock(file_.descriptor(), static_cast<int>(mode) | LOCK_NB) == 0 || errno != EWOULDBLOCK;
  }

  void wait_and_take(const Monitor& monitor) const {
    while (!try_take(Mode::exclusive)) {
      monitor.throw_if_stopped();
      std::this_thread::sleep_for(std::chrono::milliseconds(20));
    }
  }

 private:
  OpenFile file_;
};

}  // namespace stillfilm
