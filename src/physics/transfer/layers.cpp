#include "physics/transfer/layers.hpp"

#include <algorithm>
#include <cmath>

namespace stillfilm {
namespace {

/// Rises by the same amount through each layer. Beyond a boundary layer the widths grow geometrically.
double stretched_depth(const Scalar& scalar, double s) {
  // A wave sweeps the surface about as often as it is long, but shear holds the liquid at the wall.
  const double at_wall = scalar.from_wall ? std::cbrt(scalar.peclet) / 1.5 : 0;
  const double at_surface = std::min(std::sqrt(scalar.peclet) / 2, scalar.biot);
  return 1.5 * s + std::asinh(at_wall * s) + std::asinh(at_surface) - std::asinh(at_surface * (1 - s));
}

}  // namespace

Layers::Layers(const Scalar& scalar, int count) : faces_(count + 1, 1.0) {
  const double whole = stretched_depth(scalar, 1);
  faces_[0] = 0;
  for (int k = 1; k < count; ++k) {
    double low = 0, high = 1;
    for (int halving = 0; halving < 52; ++halving) {
      faces_[k] = (low + high) / 2;
      (stretched_depth(scalar, faces_[k]) < whole * k / count ? low : high) = faces_[k];
    }
  }
}

std::vector<double> Layers::levels() const {
  std::vector<double> all(count() + 2, 1.0);
  all[0] = 0;
  for (int k = 0; k < count(); ++k) all[k + 1] = middle(k);
  return all;
}

Scalar with_chosen_cells(Scalar scalar, double accuracy, int nz) {
  // The error of the cells falls as the square of their size.
  const double fineness = std::clamp(std::sqrt(1e-3 / accuracy), 1.0, 4.0);
  Cells& cells = scalar.cells;
  if (cells.ny == 0)
    cells.ny = 2 * static_cast<int>(std::ceil(fineness * std::max(8.0, 3 * stretched_depth(scalar, 1))));
  if (cells.refinement == 0)
    cells.refinement = static_cast<int>(std::lround(nz > 1 ? std::sqrt(fineness) : fineness));
  return scalar;
}

}  // namespace stillfilm
