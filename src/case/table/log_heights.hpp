// The heights in the rows of a log: their units, their drop-outs, and whether they can be a film's.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "case/table/column.hpp"

namespace stillfilm {

class LogHeights {
 public:
  LogHeights(Table& table, const std::vector<std::size_t>& columns, const Scales& scales, bool slopes);

  /// Whether the file gives them one, as far as its first rows show.
  bool have_unit() const { return have_unit_; }
  /// In film thicknesses, with NaN for a missing one.
  std::span<const double> read(const TableRow& row);
  /// After the last row: refuses or doubts a column that is no film. Returns what was taken for each sensor.
  std::vector<std::string> finish();

 private:
  struct Probe {
    std::size_t column;
    ColumnReader reader;
    std::string voltage;  // Its unit, if the probe gives one.
    double scale = 1, offset = 0;

    long good = 0;
    double sum = 0;
    // Numbers that are no heights. A probe's drop-outs are a few codes, over and over.
    long dropouts = 0, unlike = 0, repeated = 0;
    std::vector<double> codes;
    long first_line = 0;
    std::string first_cell;
    double first_height = 0;
  };

  Heading shared_unit(const std::vector<std::size_t>& columns);
  void add_slope(std::size_t column, const Scales& scales);
  void add_probe(std::size_t column, const Heading& heading, const Scales& scales);
  static void count_dropout(Probe& probe, const TableRow& row, double number, double height);
  void judge(const Probe& probe, bool any_good);

  Table& table_;
  std::vector<Probe> probes_;
  std::vector<double> heights_;
  bool slopes_, have_unit_ = false;
};

}  // namespace stillfilm
