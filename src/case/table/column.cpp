#include "case/table/column.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "case/table/cells.hpp"
#include "case/table/words.hpp"
#include "case/text.hpp"

namespace stillfilm {

std::optional<double> size_in_si(const std::string& unit, Dimension dimension, Measure measure) {
  Scales si;
  si.metres = si.pascals = si.kelvins = 1;
  try {
    return Units(si, {measure}).size_of(unit, dimension);
  } catch (const WrongUnit&) {
    return std::nullopt;
  }
}

bool units_conflict(const std::string& one, const std::string& other) {
  return one != other &&
         std::ranges::any_of(std::array{Dimension::length, Dimension::time}, [&](Dimension dimension) {
           const double a = size_in_si(one, dimension).value_or(0),
                        b = size_in_si(other, dimension).value_or(0);
           return std::abs(a - b) > 1e-9 * a;
         });
}

ColumnReader::ColumnReader(const Table& table, std::string what, Dimension dimension, const Scales& scales,
                           const std::string& unit, long line, Measure measure)
    : table_(&table),
      what_(std::move(what)),
      dimension_(dimension),
      measure_(measure),
      units_(scales, {measure}) {
  if (!unit.empty()) shared_size_ = size_of(unit, line);
}

double ColumnReader::size_of(std::string_view unit, long line) {
  for (const auto& [known, size] : sizes_) {
    if (known == unit) return size;
  }
  try {
    const double size = units_.size_of(
        kind_of_unit(unit) == UnitKind::length ? lowercase(unit) : std::string(unit), dimension_);
    return sizes_.emplace_back(unit, size).second;
  } catch (const WrongUnit& wrong) {
    table_->reject(line, fmt::format("the {} are in \"{}\", but {}", what_, excerpt(unit), wrong.what()));
  }
}

void ColumnReader::note_decimal_mark(const TableRow& row, std::string_view cell) {
  const auto at = std::ranges::find_if(cell, [](char c) { return c == '.' || c == ','; });
  if (at == cell.end()) return;
  const int mark = int{*at == ','};
  seen_[mark] = true;
  is_decimal_[mark] = is_decimal_[mark] || !may_group_thousands(cell, *at);
  if (seen_[0] && seen_[1] && !(is_decimal_[0] && is_decimal_[1])) {
    table_->reject(row.line, fmt::format("with \"{}\" the file mixes decimal commas and points, so that one "
                                         "may group thousands; use one of them",
                                         excerpt(cell)));
  }
}

std::optional<double> ColumnReader::read(const TableRow& row, std::size_t column) {
  const std::string_view cell = row[column];
  const std::optional<CellQuantity> quantity = quantity_in_cell(cell);
  if (!quantity || !std::isfinite(quantity->number)) return std::nullopt;
  const auto& [number, unit] = *quantity;
  const bool is_new = !unit.empty() && std::ranges::none_of(sizes_, [&](const auto& known) {
    return known.first == quantity->unit;
  });
  if (is_new && kind_of_unit(unit) == UnitKind::none && !size_in_si(std::string(unit), dimension_, measure_))
    return std::nullopt;
  note_decimal_mark(row, cell);
  if (!shared_size_ && number > 0) {
    long& first = unit.empty() ? first_bare_ : first_with_unit_;
    if (first == 0) first = row.line;
    if (first_bare_ > 0 && first_with_unit_ > 0)
      table_->reject(
          row.line,
          fmt::format(
              "some {} have a unit (line {}) and some have none (line {}); give it to all, or in the header",
              what_, first_with_unit_, first_bare_));
  }
  const double value = number * (unit.empty() ? shared_size_.value_or(1) : size_of(unit, row.line));
  return std::isfinite(value) ? std::optional(value) : std::nullopt;
}

double ColumnReader::require(const TableRow& row, std::size_t column) {
  if (const std::optional<double> value = read(row, column)) return *value;
  if (row[column].empty())
    table_->reject(row.line,
                   fmt::format("cell {} is empty, where one of the {} is expected", column + 1, what_));
  table_->reject(row.line,
                 fmt::format("cell {}, \"{}\", is not a finite number in plain digits, such as 1028.5",
                             column + 1, excerpt(row[column])));
}

}  // namespace stillfilm
