#include "cli/signals.hpp"

#include <unistd.h>

#include <atomic>
#include <csignal>
#include <ctime>

#include "commands/command.hpp"

namespace stillfilm {
namespace {

std::atomic<int> first_signal = 0;
std::atomic<std::time_t> first_signal_time = 0;

void note_signal(int number) {
  if (first_signal == 0) {
    first_signal_time = std::time(nullptr);
    first_signal = number;
  }
  // Launchers deliver one signal twice, to the process and to its group, so a quick repeat is not impatience.
  if (number == SIGINT && std::time(nullptr) > first_signal_time + 1) _exit(signalled + number);
}

}  // namespace

void catch_signals() {
  struct sigaction action {};
  action.sa_handler = note_signal;
  action.sa_flags = SA_RESTART;
  // Schedulers send the last four as a warning that time is running out.
  for (const int number : {SIGINT, SIGTERM, SIGUSR1, SIGUSR2, SIGXCPU, SIGALRM})
    sigaction(number, &action, nullptr);
  // Under nohup, a hang-up must stay ignored.
  if (std::signal(SIGHUP, SIG_IGN) != SIG_IGN) sigaction(SIGHUP, &action, nullptr);
  std::signal(SIGPIPE, SIG_IGN);
  std::signal(SIGXFSZ, SIG_IGN);
}

int caught_signal() { return first_signal; }

}  // namespace stillfilm
