// Where in a layout file the table is, and which of its columns hold the positions.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "case/table_rows.hpp"

namespace stillfilm {

struct LayoutColumns {
  char separator = ',';
  std::vector<std::size_t> axes;  ///< The column of x, and that of z if there is one.
  std::size_t width = 0;          ///< The number of cells in a row.
  int first_line = 0;             ///< Above it are only titles, comments and the header.
  TableRow header{.line = 0};     ///< With no cells if there is none.
  bool named = false;             ///< A header or a comment says which columns these are.
};

/// "name:line: reason"
std::string at_line(const std::string& name, int line, std::string_view reason);
/// Throws that as InputError.
[[noreturn]] void reject_layout_line(const std::string& name, int line, std::string_view reason);

/// Throws InputError rather than guess. The result refers to `text`.
LayoutColumns find_layout_columns(std::string_view text, const std::string& name, int dimensions);

}  // namespace stillfilm
