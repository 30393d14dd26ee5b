// The name and the unit of a column, or of a setting above the table.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace stillfilm {

/// "Dev1/ai0 [mm]" has the words "dev" and "ai", the numbers 1 and 0, and the unit "mm". So would
/// "Dev1/ai0_mm".
struct Heading {
  Heading() = default;
  explicit Heading(std::string_view cell, long line = 0);

  /// Whether any of its words is in `list`, which has a space on both sides of each.
  bool has(std::string_view list) const;
  /// Whether it has words, and all are.
  bool has_only(std::string_view list) const;

  std::string text;                ///< As written.
  std::vector<std::string> words;  ///< In lower case.
  std::vector<double> numbers;
  std::string unit;        ///< Empty if there is none, or for film units.
  bool says_unit = false;  ///< Also if that is the film's, as in "x (h)".
  long line = 0;           ///< Where the unit stands.
};

/// The unit in a cell that holds nothing else, with or without brackets. Empty for film units.
std::string unit_in_cell(std::string_view cell);

}  // namespace stillfilm
