#pragma once

#include <vector>

#include "solvers/transfer/cell_grid.hpp"

namespace stillfilm {

/// Fills the spare rows of shared cells from the ranks that own them, however few rows each has.
class SpareRows {
 public:
  /// For up to so many planes at once. Nothing allocates afterwards.
  SpareRows(const CellGrid& grid, int planes);

  /// Those up to `depth` beyond this rank's own.
  void fill(CellPlanes& planes, int depth);

 private:
  /// A row on its way to a rank, or from it.
  struct Parcel {
    int rank, row, depth;
  };

  template <class Copy>
  void lay_out(const std::vector<Parcel>& parcels, int planes, int depth, Crew::Blocks& blocks,
               const Copy& copy) const;

  CellGrid grid_;
  std::vector<Parcel> outgoing_, incoming_;  // By rank, and then in the order of the receiver's rows.
  Crew::Blocks sent_, received_;
  AlignedVector<double> out_, in_;
};

}  // namespace stillfilm
