#include "report/child_process.hpp"

#include <fcntl.h>
#include <spawn.h>
#include <sys/wait.h>
#include <unistd.h>

#include <array>
#include <cerrno>
#include <system_error>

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
    if (error_ != 0) throw std::system_error(error_, std::generic_category(), "cannot start a program");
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

}  // namespace

ChildOutcome run_child(std::vector<std::string> words, const std::filesystem::path& folder) {
  std::vector<char*> arguments(words.size() + 1);
  for (std::size_t i = 0; i < words.size(); ++i) arguments[i] = words[i].data();
  ChildStreams streams(folder);
  pid_t child = 0;
  if (const int error =
          posix_spawnp(&child, words[0].c_str(), streams.actions(), nullptr, arguments.data(), environ))
    return {error == ENOENT ? ChildOutcome::missing : ChildOutcome::failed,
            std::generic_category().message(error)};
  const std::string said = last_line(streams.read_to_end());
  int status = 0;
  while (waitpid(child, &status, 0) < 0 && errno == EINTR) continue;
  if (status != 0) return {ChildOutcome::failed, said.empty() ? "it stopped without a message" : said};
  return {ChildOutcome::done, said};
}

}  // namespace stillfilm::report
