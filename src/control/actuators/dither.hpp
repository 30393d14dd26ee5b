// Seeded white noise on the commands, from which a log can tell what the actuators do.
#pragma once

#include <cmath>
#include <span>
#include <vector>

#include "core/random.hpp"

namespace stillfilm {

struct DitherSettings {
  std::vector<double> rms;  ///< Of each jet; empty for none.
  double interval = 1;      ///< For which each value is held.
};

/// It begins at t = 0, and depends on the seed and the time alone. It does not allocate.
class Dither {
 public:
  explicit Dither(const DitherSettings& settings) : settings_(settings), values_(settings.rms) {}

  /// Of the value that holds at this time, allowing for round-off.
  static double number_at(double time, double interval) { return std::floor(time / interval + 1e-7); }

  void add(double time, std::uint64_t seed, std::span<double> commands) {
    if (settings_.rms.empty()) return;
    const double number = number_at(time, settings_.interval);
    if (number < 0) return;
    if (number != number_ || seed != seed_) {
      Random random(seed_ = seed, first_stream + static_cast<std::uint64_t>(number_ = number));
      for (std::size_t i = 0; i < values_.size(); ++i) values_[i] = settings_.rms[i] * random.normal();
    }
    for (std::size_t i = 0; i < values_.size(); ++i) commands[i] += values_[i];
  }

 private:
  static constexpr std::uint64_t first_stream = std::uint64_t{5} << 60U;

  DitherSettings settings_;
  // The last that were drawn, since a continuous law asks many times.
  std::vector<double> values_;
  double number_ = -1;
  std::uint64_t seed_ = 0;
};

}  // namespace stillfilm
