#include "case/table/separator.hpp"

#include <algorithm>
#include <utility>

#include "case/table/cells.hpp"
#include "case/table/rows.hpp"

namespace stillfilm {
namespace {

bool holds_value(std::string_view cell) {
  const CellKind kind = kind_of_cell(cell);
  return kind != CellKind::word && kind != CellKind::empty;
}

// Cut at its commas, "4,5 3,5" leaves "5 3" in the middle.
bool is_cut_wrongly(std::string_view cell) {
  return !holds_value(cell) && std::ranges::any_of(table_separators, [&](char separator) {
    if (cell.find(separator) == std::string_view::npos) return false;
    const TableRow parts = split_row(cell, separator);
    return parts.cells.size() > 1 && std::ranges::all_of(parts.cells, holds_value);
  });
}

// Prose has spaces too, and so have the labels in a table with another separator.
bool may_be_spaced(const TableRow& row, long values) {
  const auto has_mark = [](std::string_view cell) {
    return cell.find_first_of(";|,") != std::string_view::npos && !holds_value(cell);
  };
  if (std::ranges::any_of(row.cells, has_mark)) return false;
  if (row.text.find('\t') != std::string_view::npos)
    return std::ranges::any_of(split_row(row.text, '\t').cells, is_cut_wrongly);
  return values > 0 && (values + 2 > std::ssize(row.cells) || 2 * values > std::ssize(row.cells) ||
                        holds_value(row.cells.back()) == holds_value(row.cells[row.cells.size() - 2]));
}

/// Over the plain rows, and then over comments, whose # may belong to a label. Squares let a few full rows
/// outweigh many settings.
std::pair<long, long> score_of(std::string_view text, char separator) {
  std::pair<long, long> score;
  RowReader reader(text, separator);
  TableRow row;
  for (int rows = 0; rows < 1500 && text.size() - reader.rest().size() < 150'000 && reader.next(row);
       ++rows) {
    long values = 0, times = 0, wrong = 0;
    for (const std::string_view cell : row.cells) {
      const CellKind kind = kind_of_cell(cell);
      values += int{kind != CellKind::word && kind != CellKind::empty};
      times += int{kind == CellKind::date_or_time};
      wrong += int{kind == CellKind::word && is_cut_wrongly(cell)};
    }
    if (values > std::max(wrong, times) && (separator != ' ' || may_be_spaced(row, values)))
      (row.comment ? score.second : score.first) += (values - wrong) * (values - wrong);
  }
  if (score.first > 0) score.second = 0;
  return score;
}

}  // namespace

std::string likeliest_separators(std::string_view text) {
  std::string best;
  std::pair<long, long> most;
  for (const char separator : table_separators) {
    const std::pair<long, long> score = score_of(text, separator);
    if (score > most) best.clear();
    most = std::max(most, score);
    if (score == most) best += separator;
  }
  return best;
}

}  // namespace stillfilm
