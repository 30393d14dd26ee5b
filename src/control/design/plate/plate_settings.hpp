#pragma once

#include <optional>

namespace stillfilm {

/// The keys of the same names, which shape the law "lqg" on a plate.
struct PlateLawSettings {
  std::optional<double> least_noise, zeroing_time;
  double expected_strength = 1;
  bool adapt = false;
};

}  // namespace stillfilm
