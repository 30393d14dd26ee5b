#include "report/gnuplot.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <system_error>

#include "io/files.hpp"

namespace stillfilm::report {
namespace {

/// A pipe that takes a child's output, and the child's folder and empty input.
class ChildStreams {
 public:
  explicit ChildStreams(const std::filesystem::path& folder) {
    if (pipe2(ends_.data(), O_CLOEXEC) != 0) throw std::system_error(errno, std::generic_category(), "pipe");
    error_ = posix_spawn_file_actions_init(&actions_);
    if (error_ == 0) error_ = posix_spawn_file_actions_addchdir_np(&actions_, folder.c_str());
    if (error_ == 0) error_ = posix_spawn_file_actions_adddup2(&actions_, ends_[1], STDOUT_FILENO);
    if (error_ == 0) error_ = posix_spawn_file_actions_adddup2(&actions_, ends_[1], STDERR_FILENO);
    if (error_ == 0)
      error_ = posix_spawn_file_actions_addopen(&actions_, STDIN_FILENO, "/dev/null", O_RDONLY, 0);
  }
  ChildStreams(const ChildStreams&) = delete;
  ChildStreams& operator=(const ChildStreams&) = delete;
  ~ChildStreams() {
    posix_spawn_file_actions_destroy(&actions_);
    for (const int end : ends_) {
      if (end >= 0) close(end);
    }
  }

  const posix_spawn_file_actions_t* actions() const {
    if (error_ != 0) throw std::system_error(error_, std::generic_category(), "cannot start gnuplot");
    return &actions_;
  }

  std::string read_to_end() {
    close(ends_[1]);
    ends_[1] = -1;
    std::string text;
    std::array<char, 4096> buffer{};
    for (;;) {
      const ssize_t count = read(ends_[0], buffer.data(), buffer.size());
      if (count > 0) text.append(buffer.data(), count);
      if (count == 0 || (count < 0 && errno != EINTR)) return text;
    }
  }

 private:
  std::array<int, 2> ends_{};
  posix_spawn_file_actions_t actions_{};
  int error_ = 0;
};

std::string last_line(std::string text) {
  text.erase(text.find_last_not_of(" \n") + 1);
  return text.substr(text.rfind('\n') + 1);
}

bool is_cut_short(const std::filesystem::path& picture, std::string_view last_mark) {
  if (!std::filesystem::exists(picture)) return false;
  const std::string bytes = read_whole_file(picture);
  const std::size_t mark = bytes.rfind(last_mark);
  return mark == std::string::npos || bytes.size() - mark > 16;
}

}  // namespace

GnuplotOutcome run_gnuplot(const std::filesystem::path& folder, const std::string& script) {
  std::array<std::string, 3> words = {"gnuplot", "--default-settings", script};
  const std::array<char*, 4> arguments = {words[0].data(), words[1].data(), words[2].data(), nullptr};
  ChildStreams streams(folder);
  pid_t child = 0;
  if (const int error =
          posix_spawnp(&child, "gnuplot", streams.actions(), nullptr, arguments.data(), environ)) {
    return {error == ENOENT ? GnuplotOutcome::missing : GnuplotOutcome::failed,
            std::generic_category().message(error)};
  }
  const std::string said = last_line(streams.read_to_end());
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  if (status != 0) return {GnuplotOutcome::failed, said.empty() ? "it stopped without a message" : said};
  // A status of 0 proves little: gnuplot ignores failed writes, and there is no status if SIGCHLD is ignored.
  if (is_cut_short((folder / script).replace_extension("svg"), "</svg>") ||
      is_cut_short((folder / script).replace_extension("png"), "IEND")) {
    return {GnuplotOutcome::failed, said.empty() ? "the picture is cut short; is the disk full?" : said};
  }
  return {GnuplotOutcome::drawn, said};
}

}  // namespace stillfilm::report
