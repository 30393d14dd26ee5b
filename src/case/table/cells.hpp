// What one cell of a table holds.
#pragma once

#include <optional>
#include <string_view>

namespace stillfilm {

inline bool is_digit(char c) { return c >= '0' && c <= '9'; }
inline bool is_all_digits(std::string_view cell) {
  return !cell.empty() && cell.find_first_not_of("0123456789") == std::string_view::npos;
}

struct CellQuantity {
  double number = 0;
  std::string_view unit;  ///< Any short word after the number.
};

/// With either decimal mark. NaN is none.
std::optional<CellQuantity> quantity_in_cell(std::string_view cell);
/// The same, if it has no unit.
std::optional<double> number_in_cell(std::string_view cell);

/// "1,250" is 1250 in English and 1.25 in German.
bool may_group_thousands(std::string_view cell, char mark);

/// Whether a cell is empty, or holds NaN, a spreadsheet's error, or an instrument's word for no reading.
bool marks_missing(std::string_view cell);

struct TimeOfDay {
  double seconds = 0;
  double period = 86'400;  ///< After which the clock starts again.

  /// Across midnight, and across one o'clock on a clock of 12 hours.
  double since(const TimeOfDay& earlier) const;
};

/// Of "12:00:01.5", "2026-01-05T12:00:01,5+01:00", "1:00:01 PM" or "00:01.5". A date is passed over.
std::optional<TimeOfDay> time_of_day(std::string_view cell);

enum class CellKind { empty, missing, number, date_or_time, word };

/// A number may have a common unit.
CellKind kind_of_cell(std::string_view cell);

}  // namespace stillfilm
