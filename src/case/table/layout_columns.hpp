// Which columns of a layout's table hold the positions.
#pragma once

#include <vector>

#include "case/table/table.hpp"

namespace stillfilm {

struct LayoutColumns {
  std::vector<std::size_t> axes;  ///< The column of x, and that of z if there is one.
  std::size_t width = 0;          ///< The number of cells in a row.
  bool named = false;             ///< A header or a comment says which columns these are.
};

/// With 1 of `dimensions`, the column z may be missing.
TableForm layout_form(int dimensions);

/// Throws InputError rather than guess.
LayoutColumns find_layout_columns(const Table& table, int dimensions);

}  // namespace stillfilm
