#pragma once

#include <cmath>
#include <cstdint>
#include <random>

#include "core/types.hpp"

namespace stillfilm {

/// Seeded numbers that are the same with every standard library, which <random>'s distributions are not.
/// A (seed, stream) pair names a sequence, so noise drawn from stream i at reading i has no state to store.
class Random {
 public:
  explicit Random(std::uint64_t seed, std::uint64_t stream = 0)
      : engine_(seed + 0x9e3779b97f4a7c15U * stream) {}

  /// In [0, 1).
  double uniform() { return static_cast<double>(engine_() >> 11U) * 0x1p-53; }

  double normal() {
    const double radius = std::sqrt(-2 * std::log(1 - uniform()));
    return radius * std::cos(2 * pi * uniform());
  }

 private:
  std::mt19937_64 engine_;
};

}  // namespace stillfilm
