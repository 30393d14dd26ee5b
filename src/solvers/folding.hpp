// The modes m and −m obey the same equations, mirrored. Folding a column puts them side by side, so that they
// share one matrix: side 0 holds m ≥ 0, and side 1 holds −m.
#pragma once

#include "spectral/mode_array.hpp"

namespace stillfilm {

/// Reads and writes the slots of one column. Side 1 holds zero for m = 0, and also for n = 0, where it
/// follows from the field being real.
class Folding {
 public:
  Folding(const FourierGrid& grid, int column) : nz_(grid.nz()), first_(first_n(grid, column) == 0) {}

  /// The m ≥ 0 of a column.
  static int pairs(const FourierGrid& grid) { return grid.max_m() + 1; }
  static int sides(const FourierGrid& grid) { return grid.max_m() > 0 ? 2 : 1; }

  ComplexPack read(const ComplexPack* slots, int m, int side) const {
    if (side == 0) return slots[m];
    if (m == 0) return ComplexPack{};
    return first_ ? Pack{0, 1, 1, 1} * slots[nz_ - m] : slots[nz_ - m];
  }

  /// Side 0 must come first.
  void write(ComplexPack* slots, int m, int side, const ComplexPack& value) const {
    if (side == 0) {
      slots[m] = first_ && m == 0 ? ComplexPack{value.re, with_first(Pack{}, value.im)} : value;
    } else if (m > 0) {
      slots[nz_ - m] =
          first_ ? ComplexPack{with_first(slots[m].re, value.re), with_first(-slots[m].im, value.im)} : value;
    }
  }

 private:
  static Pack with_first(Pack first, Pack rest) { return __builtin_shufflevector(first, rest, 0, 5, 6, 7); }

  int nz_;
  bool first_;
};

}  // namespace stillfilm
