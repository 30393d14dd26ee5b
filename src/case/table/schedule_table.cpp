#include "case/table/schedule_table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "case/limits.hpp"
#include "case/table/cells.hpp"
#include "case/table/column.hpp"
#include "case/table/table.hpp"

namespace stillfilm {
namespace {

bool heads_times(const Heading& heading) { return heading.has(" t time ") && !heading.has(" a amplitude "); }
bool heads_amplitudes(const Heading& heading) { return heading.has(" a amplitude p pressure q flow jet "); }
bool heads_row_numbers(const Heading& heading) {
  return heading.text.empty() || heading.has_only(" unnamed index row no n ");
}

/// The time's, and then those of the amplitudes, in order.
std::vector<std::size_t> schedule_columns(const Table& table, std::size_t count) {
  const std::vector<Heading>& headings = table.columns();
  std::vector<std::size_t> columns;
  for (std::size_t i = 0; i < table.outline().width && !table.has_header(); ++i) columns.push_back(i);
  for (std::size_t i = 0; i < headings.size() && table.has_header(); ++i) {
    if (!heads_row_numbers(headings[i]) && !headings[i].has_only(" comment comments note notes remark "))
      columns.push_back(i);
  }
  if (table.has_header() && !columns.empty()) {
    const auto is_time = [&](std::size_t i) { return heads_times(headings[i]); };
    if (std::ranges::count_if(columns, is_time) != 1)
      table.reject(table.outline().header.line, "must head one column t, with its unit, as in \"t (s)\"");
    std::ranges::stable_sort(columns, std::greater{}, is_time);
    // A log has readings too.
    const auto is_other = [&](std::size_t i) { return !is_time(i) && !heads_amplitudes(headings[i]); };
    if (columns.size() - std::ranges::count_if(columns, is_other) == 1 + count)
      std::erase_if(columns, is_other);
    const auto number = [&](std::size_t i) {
      return headings[i].numbers.empty() ? 0 : headings[i].numbers[0];
    };
    if (std::all_of(columns.begin() + 1, columns.end(),
                    [&](std::size_t i) { return headings[i].words == headings[columns.back()].words; }))
      std::ranges::stable_sort(columns.begin() + 1, columns.end(), {}, number);
  }
  if (columns.size() == 1 + count) return columns;
  table.reject(
      table.has_header() ? table.outline().header.line : table.outline().sample[0].line,
      fmt::format("has {} column{}, but must have {}: t, and then an amplitude for each of the {} actuators",
                  columns.size(), columns.size() == 1 ? "" : "s", 1 + count, count));
}

}  // namespace

ScheduleTable parse_schedule(std::string_view bytes, const std::string& name,
                             const std::vector<Measure>& measures, const Scales& scales) {
  const auto is_header = [](const std::vector<Heading>& headings, std::size_t width) {
    return headings.size() >= width && std::ranges::any_of(headings, heads_times) && headings.size() > 1;
  };
  Table table(bytes_of_text(bytes), name, {is_header});
  if (table.outline().sample.empty())
    table.reject(1, "holds no rows; each must have t, and then an amplitude for each actuator");
  const std::vector<std::size_t> columns = schedule_columns(table, measures.size());
  std::vector<ColumnReader> readers;
  bool says_units = true;
  for (const std::size_t column : columns) {
    const Heading heading = table.has_header() ? table.columns()[column] : Heading();
    const bool first = readers.empty();
    readers.emplace_back(table, first ? "times" : "amplitudes",
                         first ? Dimension::time : Dimension::amplitude, scales, heading.unit, heading.line,
                         first ? Measure::flow : measures[readers.size() - 1]);
    says_units = says_units &&
                 (heading.says_unit || !heading.unit.empty() ||
                  !quantity_in_cell(table.outline().sample[0][column]).value_or(CellQuantity()).unit.empty());
  }
  if (!says_units && scales.known()) {
    table.doubt(table.outline().sample[0].line,
                fmt::format("a column with no unit is taken to be in film units; to be sure, head them \"t "
                            "(s)\", \"a1 ({})\" "
                            "and so on, or \"a1 (-)\"",
                            names_of(measures[0]).unit));
  }

  ScheduleTable result;
  std::vector<std::vector<double>>& rows = result.schedule.rows;
  const std::size_t width = std::max(table.columns().size(), table.outline().width);
  while (const TableRow* row = table.next()) {
    if (row->comment || row->cells.empty() || table.repeats_head(*row)) continue;
    if (row->cells.size() > width)
      table.reject(row->line,
                   fmt::format("has {} cells, where the others have {}", row->cells.size(), width));
    if ((rows.size() + 1) * columns.size() > limits::schedule_cells)
      table.reject(row->line, fmt::format("is over the limit of {} numbers", limits::schedule_cells));
    std::vector<double>& values = rows.emplace_back();
    for (const std::size_t column : columns) values.push_back(readers[values.size()].require(*row, column));
    if (rows.size() > 1 && values[0] < rows[rows.size() - 2][0])
      table.reject(row->line,
                   fmt::format("the time \"{}\" is before that of the row above; the times must not fall",
                               (*row)[columns[0]]));
  }
  result.with_units =
      std::ranges::any_of(readers, [](const ColumnReader& reader) { return !reader.unit().empty(); });
  result.schedule.doubts = table.doubts();
  return result;
}

}  // namespace stillfilm
