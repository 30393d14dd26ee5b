// Plain geometry on the periodic plane.
#pragma once

#include <algorithm>
#include <cmath>
#include <string>
#include <vector>

#include "stillfilm/film.hpp"

namespace stillfilm {

/// `value` moved by whole periods into [0, period).
inline double wrapped(double value, double period) {
  const double inside = value - period * std::floor(value / period);
  return inside >= 0 && inside < period ? inside : 0;
}

inline Mode first_quadrant(Mode mode) { return {std::abs(mode.n), std::abs(mode.m)}; }

inline void sort_and_drop_repeats(std::vector<Mode>& modes) {
  std::ranges::sort(modes);
  modes.erase(std::unique(modes.begin(), modes.end()), modes.end());
}

/// "(2,1)"
inline std::string mode_text(Mode mode) {
  return "(" + std::to_string(mode.n) + "," + std::to_string(mode.m) + ")";
}

/// "mode (1,1)", or "modes (1,1), (2,1)" up to a dozen and then a count of the rest.
inline std::string named_modes(const std::vector<Mode>& modes) {
  constexpr std::size_t most_named = 12;
  std::string text = modes.size() == 1 ? "mode" : "modes";
  for (std::size_t i = 0; i < modes.size() && i < most_named; ++i)
    text += (i == 0 ? " " : ", ") + mode_text(modes[i]);
  if (modes.size() > most_named) text += " and " + std::to_string(modes.size() - most_named) + " more";
  return text;
}

}  // namespace stillfilm
