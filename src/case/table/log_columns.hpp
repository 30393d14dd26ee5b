// Which columns of a log hold the time, the heights and the commands.
#pragma once

#include <optional>
#include <vector>

#include "case/table/table.hpp"

namespace stillfilm {

struct LogColumns {
  std::optional<std::size_t> time;
  bool is_clock = false;                   ///< It holds times of day.
  std::vector<std::size_t> other_times;    ///< Of the same name, where each channel has its own.
  std::optional<std::size_t> counter;      ///< It numbers the rows.
  std::vector<std::size_t> heights;        ///< In the order of the sensors.
  std::optional<std::size_t> fraction;     ///< Of the second, for a clock that has none.
  std::vector<std::size_t> commands = {};  ///< In the order of the actuators.
};

TableForm log_form(std::size_t sensors);

/// By their names and their first values. Throws InputError rather than guess.
LogColumns find_log_columns(Table& table, std::size_t sensors, bool rate_is_stated);

/// Whether a row holds readings, and is no comment, summary or repeated header.
bool is_log_row(const Table& table, const TableRow& row);

/// Refuses a row with numbers beyond its first `width` cells.
void reject_unnamed_numbers(const Table& table, const TableRow& row, std::size_t width);

/// The unit that a name such as "seconds" or "millis" implies, or else the heading's own.
std::string time_unit_of(const Heading& heading);

}  // namespace stillfilm
