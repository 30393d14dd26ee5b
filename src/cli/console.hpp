// Standard error: a progress bar on a terminal, plain lines in a log, and warnings in both.
#pragma once

#include <chrono>
#include <functional>
#include <string>

namespace stillfilm {

class Console {
 public:
  using Writer = std::function<void(const std::string&)>;

  /// On the standard error of the process.
  Console();
  /// A `terminal` is whatever can draw over a line.
  Console(Writer write, bool terminal);

  void progress(const std::string& stage, double fraction);
  /// Prints a line in place of the bar.
  void say(const std::string& line);
  void clear_bar();

 private:
  using Clock = std::chrono::steady_clock;

  std::string time_left(double fraction) const;
  void draw_bar(double fraction);
  void log_progress(double fraction);

  Writer write_;
  bool terminal_;
  bool bar_shown_ = false;
  std::string stage_;
  Clock::time_point stage_start_;
  double start_fraction_ = 0;  ///< A resumed run does not start at 0.
  Clock::time_point last_shown_;
  int logged_tenths_ = 0;
};

}  // namespace stillfilm
