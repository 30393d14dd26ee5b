// From the rows of a log, at their own times, to updates that are one interval apart.
#pragma once

#include <functional>
#include <span>
#include <vector>

namespace stillfilm {

/// Times count intervals since the first row. Update k is the mean over the times from k to k + 1, in which
/// each row holds until the next is due. Rows that are one interval apart are the updates themselves.
class LogUpdates {
 public:
  using Sink = std::function<void(long number, std::span<const double> heights)>;

  /// `row_step` is at most 1.
  LogUpdates(std::size_t sensors, double row_step, Sink sink);

  /// Times must not fall. NaN is left out of a mean, and an update with no reading is NaN.
  void add(double time, std::span<const double> heights);
  void finish();

  /// Updates on which no row fell.
  long empty() const { return empty_; }
  /// Rows that should have been an update of their own, but fell between two or on another's.
  long strays() const { return strays_; }

 private:
  void add_to(long number, double weight, std::span<const double> heights);
  void close();

  double row_step_;
  Sink sink_;
  std::vector<double> sums_, weights_;
  long open_ = 0;
  double rows_ = 0;
  double drift_ = 0;  // Of the logger's clock.
  long empty_ = 0, strays_ = 0;
  // The part of the latest rows that lies in the next update.
  std::vector<double> next_sums_, next_weights_;
  double next_rows_ = 0;
};

}  // namespace stillfilm
