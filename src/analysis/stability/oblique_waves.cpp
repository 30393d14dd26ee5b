#include "analysis/stability/oblique_waves.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "physics/plate/spatial_waves.hpp"
#include "physics/scales.hpp"

namespace stillfilm {

std::string omitted_oblique_waves(const Plant& plant, const Domain& domain, const GrowsAcross& grows_across) {
  const bool walls = domain.sides == Sides::slip;
  const double period = (walls ? 2 : 1) * domain.width;
  const FourierGrid& grid = plant.grid;
  const SpatialWaves waves(plant.model, plant.film, 8);
  const int held = grid.max_m();
  const auto possible = static_cast<int>(std::min(waves.cutoff() * period / (2 * pi), 1e9));
  // The modes that grow are the lowest.
  int widest = held;
  for (int damped = possible + 1; damped - widest > 1;) {
    const int m = widest == held ? held + 1 : (widest + damped) / 2;
    (grows_across(waves, 2 * pi * m / period) ? widest : damped) = m;
  }
  if (widest == held) return "";
  const bool one = widest == held + 1;
  return fmt::format(
      "at domain.width = {}, {} oblique wave{} too ({}), which {} leaves out; grid.nz = {} or more holds {}",
      Scales(plant.film).length_text(domain.width, 4), widest - held, one ? " grows" : "s grow",
      one ? fmt::format("|m| = {}", widest) : fmt::format("|m| = {} to {}", held + 1, widest),
      grid.nz() == 1 ? "this two-dimensional answer" : fmt::format("grid.nz = {}", grid.seen().nz()),
      (walls ? 1 : 2) * widest + 1, one ? "it" : "them");
}

}  // namespace stillfilm
