// Waves that grow on an endless film, but that a periodic domain is too small to hold.
#pragma once

#include <optional>

#include "analysis/stability/dispersion.hpp"

namespace stillfilm {

struct MissedWaves {
  double least_size;                   ///< The length or width from which one of them fits.
  std::optional<double> fastest_size;  ///< Empty if they only grow faster as it tends to infinity.
  double growth;                       ///< Of the fastest.
};

struct BeyondDomain {
  /// Set if the fastest wave downhill is longer than the domain, whose own grows at under half its rate.
  std::optional<MissedWaves> longer;
  /// The same across the slope for a hanging film. Otherwise set if no oblique wave grows, but some would.
  std::optional<MissedWaves> wider;
  /// Empty if neither is set.
  std::string explanation;
};

BeyondDomain waves_beyond_domain(const Plant& plant);

}  // namespace stillfilm
