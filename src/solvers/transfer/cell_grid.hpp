// The columns of cells that carry a scalar, and arrays over them.
//
// Column (i, j) reaches from x = i dx to (i + 1) dx, and is centred on z = j dz. Face i lies before column i,
// and face j before row j. Each row has spare columns at both ends, so that stencils need no branches.
#pragma once

#include <algorithm>
#include <cstring>

#include "core/aligned.hpp"
#include "core/simd.hpp"

namespace stillfilm {

inline Pack load_pack(const double* first) {
  Pack a;
  std::memcpy(&a, first, sizeof a);
  return a;
}

inline void store_pack(double* first, Pack a) { std::memcpy(first, &a, sizeof a); }

struct CellGrid {
  static constexpr int spare_before = 4;

  int nx, nz;
  double dx, dz;
  bool open;  ///< Whether it has an inlet and an outlet. If not, its ends join.

  int pitch() const { return round_up(nx, 4) + 12; }
  long plane() const { return long{nz} * pitch(); }
  int row(int j) const { return (j % nz + nz) % nz; }

  /// Gives the spare columns of a row the values that the ends imply. The first `known` are its own.
  void fill_ends(double* values, int known) const {
    for (int i = -1; i >= -spare_before; --i) values[i] = values[open ? 0 : i + nx];
    for (int i = known; i < pitch() - spare_before; ++i) values[i] = values[open ? known - 1 : i - nx];
  }
};

/// Some numbers for each column.
class CellPlanes {
 public:
  CellPlanes(const CellGrid& grid, int count, double value = 0)
      : grid_(grid), values_(count * grid.plane(), value) {}

  /// A row, from its column 0. `j` must be one of the grid's own.
  double* operator()(int plane, int j) { return &values_[at(plane, j)]; }
  const double* operator()(int plane, int j) const { return &values_[at(plane, j)]; }

  /// With the spare columns.
  AlignedVector<double>& all() { return values_; }
  const AlignedVector<double>& all() const { return values_; }

 private:
  long at(int plane, int j) const {
    return plane * grid_.plane() + long{j} * grid_.pitch() + CellGrid::spare_before;
  }

  CellGrid grid_;
  AlignedVector<double> values_;
};

}  // namespace stillfilm
