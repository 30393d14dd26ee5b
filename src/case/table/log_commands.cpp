#include "case/table/log_commands.hpp"

#include <fmt/format.h>

#include <cmath>

#include "case/table/cells.hpp"
#include "case/table/words.hpp"
#include "case/text.hpp"

namespace stillfilm {

LogCommands::LogCommands(Table& table, std::vector<std::size_t> columns, const LogUse& use)
    : table_(table), columns_(std::move(columns)), values_(use.sensors + use.commands.size(), NAN) {
  if (use.commands.empty()) columns_.clear();
  if (columns_.empty()) return;
  const long line = table.outline().header.line;
  for (std::size_t i = 0; i < use.commands.size(); ++i) {
    if (columns_.size() == use.commands.size() &&
        table.columns()[columns_[i]].numbers[0] == table.columns()[columns_[0]].numbers[0] + i)
      continue;
    table.reject(
        line,
        fmt::format("has {} columns of commands, but the case has {} actuators; head one column for each "
                    "a1, a2, …, with its unit",
                    columns_.size(), use.commands.size()));
  }
  for (const std::size_t column : columns_) {
    const Heading& heading = table.columns()[column];
    readers_.emplace_back(table, "commands", Dimension::amplitude, use.scales, heading.unit, heading.line,
                          use.commands[readers_.size()]);
    if (column != columns_[0] || !heading.unit.empty() || heading.says_unit || !use.scales.known()) continue;
    table.doubt(line,
                fmt::format("the commands have no unit, and are taken to be in film units; to be sure, head "
                            "them \"a1 ({})\" and so on, or \"a1 (-)\"",
                            use.commands[0] == Measure::flow ? "ml/min" : names_of(use.commands[0]).unit));
  }
}

std::span<const double> LogCommands::after(std::span<const double> heights, const TableRow& row) {
  if (heights.size() == values_.size()) return heights;
  std::ranges::copy(heights, values_.begin());
  for (std::size_t i = 0; i < columns_.size(); ++i) {
    const std::optional<double> command = readers_[i].read(row, columns_[i]);
    if (!command && !marks_missing(row[columns_[i]])) {
      table_.reject(
          row.line,
          fmt::format("{} holds \"{}\", which is not a finite number in plain digits; correct it, or leave "
                      "it empty if the command stayed as it was",
                      table_.column_text(columns_[i]), excerpt(row[columns_[i]])));
    }
    values_[heights.size() + i] = command.value_or(NAN);
  }
  return values_;
}

}  // namespace stillfilm
