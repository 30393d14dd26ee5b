// The commands of one group that are on their way to its pumps.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>
#include <vector>

namespace stillfilm {

/// It allocates only until it has been as long as it will be.
class DeadTime {
 public:
  explicit DeadTime(std::size_t jets) : jets_(jets) {}

  /// It takes the place of any that is due at the same time. `slopes` are the commands' rates of change.
  void add(double due, std::span<const double> commands, std::span<const double> slopes) {
    if (!orders_.empty() && *(orders_.end() - length()) == due) orders_.resize(orders_.size() - length());
    orders_.push_back(due);
    orders_.insert(orders_.end(), commands.begin(), commands.end());
    orders_.insert(orders_.end(), slopes.begin(), slopes.end());
  }

  double next_due() const { return orders_.empty() ? HUGE_VAL : orders_[0]; }

  /// Calls take(commands, slopes) for each that is due by this time, allowing for round-off.
  template <class Take>
  void deliver(double time, const Take& take) {
    while (next_due() <= time + 2e-9 + 2e-14 * std::abs(time)) {
      take(std::span(orders_).subspan(1, jets_), std::span(orders_).subspan(1 + jets_, jets_));
      orders_.erase(orders_.begin(), orders_.begin() + length());
    }
  }

  /// For each: the time at which it is due, the commands, and their slopes.
  const std::vector<double>& orders() const { return orders_; }
  /// Returns false if they do not fit.
  bool restore(const std::vector<double>& orders) {
    orders_ = orders;
    return orders.size() % length() == 0;
  }

 private:
  long length() const { return static_cast<long>(1 + 2 * jets_); }

  std::size_t jets_;
  std::vector<double> orders_;
};

}  // namespace stillfilm
