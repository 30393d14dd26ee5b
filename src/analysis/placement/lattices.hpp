// Every lattice of a given number of points that is periodic on the domain:
//
//     ((i + j shear / rows) Lx / columns,  j Lz / rows),   columns × rows = count,   0 ≤ shear < rows.
#pragma once

#include <vector>

#include "spectral/fourier_grid.hpp"

namespace stillfilm {

struct LatticeShape {
  int columns = 1;
  int rows = 1;
  int shear = 0;

  /// `cell`, and its copies at the lattice's other points, wrapped into the domain.
  std::vector<Point> repeat(const std::vector<Point>& cell, const FourierGrid& grid) const;
};

/// Those whose points are furthest apart come first. Of two mirror images in z, which control a film equally
/// well, only one is listed. A two-dimensional film has one lattice.
std::vector<LatticeShape> all_lattices(int count, const FourierGrid& grid);

}  // namespace stillfilm
