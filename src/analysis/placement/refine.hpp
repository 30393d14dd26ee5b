// Moves points downhill on a cost, by NLopt's BOBYQA, which needs no derivatives.
#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "spectral/fourier_grid.hpp"

namespace stillfilm {

struct Refinement {
  /// The size of the first moves; it stops when they are a hundred times smaller,
  double step = 1;
  /// or after this many evaluations.
  int evaluations = 100;
};

/// An empty cost ends the refinement.
using NumbersCost = std::function<std::optional<double>(const std::vector<double>&)>;
using PointsCost = std::function<std::optional<double>(const std::vector<Point>&)>;

/// Each number stays within `bounds`. The caller keeps the best that `cost` sees.
void minimise(std::vector<double> start, const Refinement& refinement, std::array<double, 2> bounds,
              const NumbersCost& cost);

/// The same on a periodic domain. The first point stays, since moving all alike changes nothing.
void refine_points(std::vector<Point> points, const FourierGrid& grid, const Refinement& refinement,
                   const PointsCost& cost);

}  // namespace stillfilm
