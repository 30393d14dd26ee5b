// An array that is filled a column at a time and then worked on a row at a time, or the reverse. On a shared
// grid the ranks hold different columns and take different rows, and this is where they trade them.
#pragma once

#include <vector>

#include "core/blank.hpp"
#include "core/complex_pack.hpp"
#include "spectral/fourier_grid.hpp"

namespace stillfilm {

/// A pitch that is a power of two would map every row, or every group, to the same few sets of the cache.
inline std::ptrdiff_t odd_from(std::ptrdiff_t least) { return least / 2 * 2 + 1; }

/// Nothing allocates after construction.
class Slabs {
 public:
  /// The values of each row and column, on the way to the rows and on the way back. Those that come back take
  /// the place of the others, so read all of a row before writing any.
  struct Depths {
    int there, back;
  };

  /// `rows` has each rank's, in order. They travel an even number at a time, and enough for `workers`.
  Slabs(const FourierGrid& grid, std::vector<Stretch> rows, Depths depths, int workers);
  /// With the rows shared evenly.
  Slabs(const FourierGrid& grid, int rows, Depths depths, int workers);

  // One of this rank's columns, in row 0.
  ComplexPack* column_to_write(int column) { return values_.data() + column * there_.depth; }
  ComplexPack* column_to_read(int column) { return values_.data() + column * back_.depth; }
  std::ptrdiff_t row_pitch() const { return pitch_; }

  struct Row {
    ComplexPack* first;
    const std::ptrdiff_t* offsets;

    /// Columns are counted over all ranks here.
    ComplexPack* operator[](int column) const { return first + offsets[column]; }
  };
  // One of those that for_rows() has passed to its body.
  Row row_to_read(int row) { return {values_.data() + row * pitch_, there_.offsets.data()}; }
  Row row_to_write(int row) { return {values_.data() + row * pitch_, back_.offsets.data()}; }

  enum class Use { read, write, change };
  /// Calls body(rows) for this rank's rows, a stretch at a time.
  template <class Body>
  void for_rows(Use use, const Body& body) {
    for (int turn = 0; turn < turns_; ++turn) {
      const Stretch own = begin_turn(turn, use != Use::write);
      if (own.count > 0) body(own);
      if (use != Use::read) give_back();
    }
  }

 private:
  /// The layout of a row in one direction.
  struct Way {
    std::ptrdiff_t depth;
    std::vector<std::ptrdiff_t> offsets;  // Of each column.
  };

  Stretch in_turn(int turn, int rank) const;
  void place(Stretch columns, std::ptrdiff_t shift);
  RowShape shape(const Way& way) const;
  Stretch begin_turn(int turn, bool fetches);
  void give_back();
  ComplexPack* guests() { return values_.data() + rows_.back().end() * pitch_; }

  Crew crew_;
  std::vector<Stretch> rows_;
  int columns_, most_columns_;  // Of all ranks, and of any one.
  Way there_, back_;
  std::ptrdiff_t pitch_;
  int batch_, turns_;  // The rows of a rank in each turn, and the turns that the most rows take.
  // [row][own column][depth], and then for each other rank the same of the rows of this turn.
  BlankVector<ComplexPack> values_;
  Crew::Blocks own_blocks_, guest_blocks_;
};

}  // namespace stillfilm
