// What a run's scalar has passed, kept so that its mean over any recent stretch of time can be had.
#pragma once

#include <deque>
#include <string>
#include <vector>

#include <array>
#include <optional>
#include "solvers/transfer/carried_scalar.hpp"

namespace stillfilm {

class TransferLog {
 public:
  explicit TransferLog(const CarriedScalar& scalar);

  /// After each step, which ends at `time`. It forgets what lies before `keep_from`.
  void add(const CarriedScalar& scalar, double time, double keep_from);

  struct Means {
    /// Of ScalarCells::passed(), for each unit of time.
    std::vector<double> cells, twin;
    /// The stretches of time that they are over, as (from, to, weight). The weights add up to 1.
    std::vector<std::array<double, 3>> stretches;
  };
  /// The weight rises and falls linearly, so the waves that the ends cut leave next to nothing. Empty if no
  /// step lies there.
  std::optional<Means> means(double from, double to) const;

  void save(NamedArrays& arrays) const;
  void restore(const NamedArrays& arrays);

 private:
  /// Some steps in a row.
  struct Block {
    double from, to;
    std::vector<double> sums, moments;  // The second are weighted with the time since `from`.
  };

  std::string name_;
  std::size_t size_;
  std::deque<Block> blocks_;
};

}  // namespace stillfilm
