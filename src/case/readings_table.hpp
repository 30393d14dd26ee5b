// Where in a file of readings the table is, and what each of its columns holds.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "case/table_rows.hpp"

namespace stillfilm {

struct ReadingsColumn {
  std::size_t index = 0;
  std::string unit;  ///< Empty for film units.
};

struct ReadingsTable {
  char separator = ',';
  std::size_t width = 0;
  int header_line = 0;
  std::optional<ReadingsColumn> time;
  std::vector<ReadingsColumn> heights;  ///< In the order of the sensors.
  /// A row that holds nothing but separators has no cells.
  std::vector<TableRow> rows;
  std::vector<std::string> doubts;
};

/// Whether a cell is empty, or holds NaN, NA or the like.
bool marks_missing(std::string_view cell);

/// The number in a cell, and the unit after it, if any.
std::optional<std::pair<double, std::string>> quantity_in_cell(const std::string& cell);

/// Throws InputError rather than guess. The result refers to `text`.
ReadingsTable find_readings_table(std::string_view text, const std::string& name, std::size_t sensors);

}  // namespace stillfilm
