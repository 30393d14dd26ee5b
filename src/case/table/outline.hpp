// Where in a file the table is: its separator, the notes above it, its header and its first rows.
#pragma once

#include <functional>
#include <optional>
#include <string_view>
#include <vector>

#include "case/table/heading.hpp"
#include "case/table/rows.hpp"

namespace stillfilm {

/// What a schema expects of its table, which settles what the text alone leaves open.
struct TableForm {
  /// Whether these are the schema's names, above rows of `width` cells. Other words are a header only if they
  /// stand on the rows, and fill their columns.
  std::function<bool(const std::vector<Heading>& headings, std::size_t width)> is_header;
  /// With no header, "1,5" is one number and not two.
  bool one_column = false;
  /// Values may be missing, so "-,-" under the header is a row, and not its units.
  bool has_gaps = false;
};

struct TableOutline {
  char separator = ',';
  std::vector<TableRow> notes;  ///< Titles, comments and settings above the rows.
  TableRow header, units;       ///< With no cells if there is none.
  bool header_is_known = false;
  /// The first rows, with blank ones and comments. Empty if the file has none with a number.
  std::vector<TableRow> sample;
  std::size_t width = 0;  ///< The usual number of cells in them, without empty ones at the end.
  RowReader rest{"", ','};
};

/// `text` is the head of a file, whose last `spared` bytes only complete the rows that begin before them.
TableOutline outline_of(std::string_view text, std::size_t spared, const TableForm& form);

std::vector<Heading> headings_of(const TableRow& row);

}  // namespace stillfilm
