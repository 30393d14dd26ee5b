#include "cli/console.hpp"

#include <fmt/format.h>
#include <sys/ioctl.h>
#include <unistd.h>

#include <algorithm>
#include <cmath>
#include <cstdio>

namespace stillfilm {
namespace {

using namespace std::chrono_literals;

// A lost log must not stop the work, so failure is ignored.
void write_to_log(const std::string& text) { std::fputs(text.c_str(), stderr); }

int terminal_columns() {
  winsize size{};
  return ioctl(STDERR_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0 ? size.ws_col : 80;
}

std::string duration_text(double seconds) {
  if (seconds < 90) return fmt::format("{:.0f} s", std::ceil(seconds));
  return seconds < 5400 ? fmt::format("{:.0f} min", seconds / 60) : fmt::format("{:.1f} h", seconds / 3600);
}

}  // namespace

Console::Console() : Console(write_to_log, isatty(STDERR_FILENO) == 1) {}

Console::Console(Writer write, bool terminal) : write_(std::move(write)), terminal_(terminal) {}

void Console::progress(const std::string& stage, double fraction) {
  fraction = fraction > 0 ? std::min(fraction, 1.0) : 0;
  if (stage != stage_ || fraction < start_fraction_) {
    stage_ = stage;
    stage_start_ = Clock::now();
    start_fraction_ = fraction;
    logged_tenths_ = 0;
  }
  if (terminal_) {
    draw_bar(fraction);
  } else {
    log_progress(fraction);
  }
}

std::string Console::time_left(double fraction) const {
  if (fraction <= start_fraction_ || fraction == 1) return "";
  const std::chrono::duration<double> spent = Clock::now() - stage_start_;
  return ", " + duration_text(spent.count() * (1 - fraction) / (fraction - start_fraction_)) + " left";
}

void Console::draw_bar(double fraction) {
  const std::string left = time_left(fraction);
  if (Clock::now() - last_shown_ < 100ms) return;
  last_shown_ = Clock::now();
  // A line that wrapped could not be drawn over.
  const int room = terminal_columns() - 1;
  const int width = std::clamp(room - static_cast<int>(stage_.size()) - 22, 5, 30);
  const std::string bar(static_cast<std::size_t>(fraction * width), '#');
  const std::string line =
      fmt::format("{} [{:<{}}] {:3.0f}%{}", stage_, bar, width, std::floor(100 * fraction), left);
  write_(fmt::format("\r{:<{}}", line.substr(0, room), room));
  bar_shown_ = true;
}

// A line for each tenth, but at most one a second and at least one a minute.
void Console::log_progress(double fraction) {
  const int tenths = static_cast<int>(10 * fraction);
  const auto quiet = Clock::now() - std::max(last_shown_, stage_start_);
  const bool advanced = tenths > logged_tenths_ && (quiet > 1s || tenths == 10);
  if (!advanced && quiet < 60s) return;
  logged_tenths_ = tenths;
  last_shown_ = Clock::now();
  say(fmt::format("{}: {:.0f}%{}", stage_, std::floor(100 * fraction), time_left(fraction)));
}

void Console::say(const std::string& line) {
  clear_bar();
  write_(line + '\n');
}

void Console::clear_bar() {
  if (bar_shown_) write_("\r" + std::string(terminal_columns() - 1, ' ') + "\r");
  bar_shown_ = false;
}

}  // namespace stillfilm
