// The commands in the rows of a log.
#pragma once

#include <algorithm>
#include <span>
#include <vector>

#include "case/table/column.hpp"
#include "case/table/log.hpp"

namespace stillfilm {

class LogCommands {
 public:
  /// Reads none unless `use` asks for them. Throws InputError if the log has some, but not one for each
  /// actuator.
  LogCommands(Table& table, std::vector<std::size_t> columns, const LogUse& use);

  std::size_t cells_needed() const { return columns_.empty() ? 0 : std::ranges::max(columns_) + 1; }
  /// The heights, and then the row's commands in film units, with NaN for a missing one.
  std::span<const double> after(std::span<const double> heights, const TableRow& row);

 private:
  const Table& table_;
  std::vector<std::size_t> columns_;
  std::vector<ColumnReader> readers_;
  std::vector<double> values_;
};

}  // namespace stillfilm
