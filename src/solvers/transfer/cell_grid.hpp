// The columns of cells that carry a scalar, and arrays over them.
//
// Column (i, j) reaches from x = i dx to (i + 1) dx, and is centred on z = j dz. Face i lies before column i,
// and face j before row j. Each row has spare columns at both ends, so that stencils need no branches.
//
// Ranks hold different rows, each counted from 0, and have spare rows for copies of their neighbours'.
#pragma once

#include <algorithm>
#include <cstring>

#include "core/aligned.hpp"
#include "core/crew.hpp"
#include "core/simd.hpp"

namespace stillfilm {

inline Pack load_pack(const double* first) {
  Pack a;
  std::memcpy(&a, first, sizeof a);
  return a;
}

inline void store_pack(double* first, Pack a) { std::memcpy(first, &a, sizeof a); }

struct CellGrid {
  static constexpr int spare_before = 4, reach = 3;

  int nx, nz;  ///< The rows are those of this rank.
  double dx, dz;
  bool open;  ///< Whether it has an inlet and an outlet. If not, its ends join.

  int rows, first_row;  ///< Over all ranks.
  Crew crew;

  int spare_rows() const { return crew.shared() && rows > 1 ? reach : 0; }
  /// The faces across the slope that bound its rows.
  int faces() const { return nz > 0 && spare_rows() > 0 ? nz + 1 : nz; }
  int pitch() const { return round_up(nx, 4) + 12; }
  long plane() const { return (nz + 2L * spare_rows()) * pitch(); }
  /// The row that stands for j, which may lie up to `reach` beyond its own.
  int row(int j) const { return spare_rows() > 0 ? j : (j % nz + nz) % nz; }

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
      : grid_(grid), count_(count), values_(count * grid.plane(), value) {}

  /// A row, from its column 0. `j` must be a CellGrid::row().
  double* operator()(int plane, int j) { return &values_[at(plane, j)]; }
  const double* operator()(int plane, int j) const { return &values_[at(plane, j)]; }

  int count() const { return count_; }
  /// With the spare columns and rows.
  AlignedVector<double>& all() { return values_; }
  const AlignedVector<double>& all() const { return values_; }

 private:
  long at(int plane, int j) const {
    return plane * grid_.plane() + long{j + grid_.spare_rows()} * grid_.pitch() + CellGrid::spare_before;
  }

  CellGrid grid_;
  int count_;
  AlignedVector<double> values_;
};

}  // namespace stillfilm
