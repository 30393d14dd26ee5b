// Modes (n, m) and (n, −m) have the same eigenvalues. So one mix of them is a wave that stands across the
// film, sin(l (z − z₀)), for any z₀. No jet on its nodal lines can push it, and no sensor there can see it.
// Between walls each wave stands, as cos(lz).
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "spectral/fourier_grid.hpp"

namespace stillfilm {

inline bool sits_on_nodes(const FourierGrid& grid, const std::vector<Point>& positions, Mode mode) {
  if (mode.m == 0) return false;
  return std::ranges::all_of(positions, [&](Point at) {
    return std::abs(grid.mirrored() ? grid.across(mode.m, at.z)
                                    : std::sin(grid.l(mode.m) * (at.z - positions.front().z))) < 1e-6;
  });
}

/// The z of each line, for the standing wave that has a node at `point`.
inline std::vector<double> nodal_lines(const FourierGrid& grid, Point point, Mode mode) {
  std::vector<double> lines(static_cast<std::size_t>((grid.mirrored() ? 1 : 2) * std::abs(mode.m)));
  const double spacing = grid.width() / lines.size();
  for (std::size_t i = 0; i < lines.size(); ++i) lines[i] = std::fmod(point.z, spacing) + i * spacing;
  return lines;
}

}  // namespace stillfilm
