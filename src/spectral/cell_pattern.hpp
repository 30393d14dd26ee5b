#pragma once

#include "linalg/dense.hpp"
#include "spectral/lattice.hpp"

namespace stillfilm {

/// exp(−i (k, l)·x) at each point x of the lattice's cell: how their amplitudes drive `mode`.
inline ComplexRow cell_pattern(const FourierGrid& grid, const Lattice& lattice, Mode mode) {
  ComplexRow row(lattice.cell_size());
  for (int c = 0; c < row.size(); ++c) row[c] = std::conj(grid.wave(mode, lattice.cell_position(c)));
  return row;
}

}  // namespace stillfilm
