// The numbers of one column, in film units.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "case/table/table.hpp"
#include "case/units.hpp"

namespace stillfilm {

/// In metres or seconds. Empty if it is no unit of that dimension.
std::optional<double> size_in_si(const std::string& unit, Dimension dimension,
                                 Measure measure = Measure::flow);

/// Whether these are two lengths, or two times, of different sizes, or only one of them is a length.
bool units_conflict(const std::string& one, const std::string& other);

/// Reads cells that share a unit, or that each have their own.
class ColumnReader {
 public:
  /// `what` is for messages, as "heights". `unit` stands on `line`, and is empty for film units.
  ColumnReader(const Table& table, std::string what, Dimension dimension, const Scales& scales,
               const std::string& unit, long line, Measure measure = Measure::flow);

  /// Empty if the cell holds no finite number. Refuses a wrong unit, and a cell that is written unlike
  /// earlier ones in a way that leaves its size in doubt.
  std::optional<double> read(const TableRow& row, std::size_t column);
  /// Refuses a cell that holds no number.
  double require(const TableRow& row, std::size_t column);

  /// The unit of the column, or else of its first cell that had one.
  std::string unit() const { return sizes_.empty() ? "" : sizes_[0].first; }

 private:
  double size_of(std::string_view unit, long line);
  void note_decimal_mark(const TableRow& row, std::string_view cell);

  const Table* table_;
  std::string what_;
  Dimension dimension_;
  Measure measure_;
  Units units_;
  std::vector<std::pair<std::string, double>> sizes_;
  std::optional<double> shared_size_;
  long first_bare_ = 0, first_with_unit_ = 0;
  // For the point and the comma.
  std::array<bool, 2> seen_{}, is_decimal_{};
};

}  // namespace stillfilm
