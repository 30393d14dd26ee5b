#include "case/table/log_updates.hpp"

#include <algorithm>
#include <cmath>
#include <utility>

namespace stillfilm {

LogUpdates::LogUpdates(std::size_t sensors, double row_step, Sink sink)
    : row_step_(row_step),
      sink_(std::move(sink)),
      sums_(sensors),
      weights_(sensors),
      next_sums_(sensors),
      next_weights_(sensors) {}

void LogUpdates::add(double time, std::span<const double> heights) {
  long number = 0;
  double share = 1;
  if (row_step_ == 1) {
    number = std::max(open_, std::lround(time - drift_));
    const double off = time - drift_ - static_cast<double>(number);
    strays_ += int{std::abs(off) > 0.4 || (number == open_ && rows_ > 0)};
    drift_ += off / 4;
  } else {
    // Times are rounded, so a sliver of a row across the border does not count.
    constexpr double sliver = 1e-3;
    number = std::max(open_, static_cast<long>(time + sliver * row_step_));
    share = (static_cast<double>(number) + 1 - time) / row_step_;
    if (share > 1 - sliver) share = 1;
  }
  while (open_ < number) close();
  add_to(number, share, heights);
  if (share < 1) add_to(number + 1, 1 - share, heights);
}

void LogUpdates::add_to(long number, double weight, std::span<const double> heights) {
  std::vector<double>&sums = number == open_ ? sums_ : next_sums_,
  &weights = number == open_ ? weights_ : next_weights_;
  (number == open_ ? rows_ : next_rows_) += weight;
  for (std::size_t i = 0; i < heights.size(); ++i) {
    if (std::isnan(heights[i])) continue;
    sums[i] += weight * heights[i];
    weights[i] += weight;
  }
}

// Less than half a row is no reading.
void LogUpdates::close() {
  for (std::size_t i = 0; i < sums_.size(); ++i) sums_[i] = weights_[i] < 0.5 ? NAN : sums_[i] / weights_[i];
  empty_ += int{rows_ < 0.5};
  sink_(open_++, sums_);
  std::ranges::fill(sums_, 0);
  std::ranges::fill(weights_, 0);
  sums_.swap(next_sums_);
  weights_.swap(next_weights_);
  rows_ = std::exchange(next_rows_, 0);
}

void LogUpdates::finish() {
  while (rows_ >= 0.5 || next_rows_ >= 0.5) close();
}

}  // namespace stillfilm
