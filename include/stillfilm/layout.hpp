// Where actuators and sensors sit, and the search for where they should.
#pragma once

#include <array>
#include <cstdint>
#include <optional>
#include <string>
#include <vector>

#include "stillfilm/film.hpp"

namespace stillfilm {

enum class Stagger { none, x, z };
enum class Pattern { regular, perturbed, random, quasirandom };

/// Where actuators or sensors sit: at `positions` if there are any, or else as `grid` and `pattern` say.
struct Layout {
  std::array<int, 2> grid = {0, 0};
  Stagger stagger = Stagger::none;
  Pattern pattern = Pattern::regular;
  double jitter = 0.25;  ///< The largest move of a perturbed point, in spacings.
  std::uint64_t seed = 1;
  std::vector<Point> positions;
  /// What was unclear in the file that they were read from. Each becomes a warning.
  std::vector<std::string> doubts;
};

struct PlacementSettings {
  int count = 0;
  std::optional<double> target_growth;  ///< In place of `count`.
  double seconds = 60;
  std::uint64_t seed = 1;
  std::optional<double> max_gain;         ///< The largest gain allowed, as a multiple of the best lattice's.
  std::optional<double> outlet_rms = {};  ///< On an open plate, in place of `count`.
};

}  // namespace stillfilm
