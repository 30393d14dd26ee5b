// The time of each row of a log, in whatever way the log gives it.
#pragma once

#include <optional>
#include <string>

#include "case/table/cells.hpp"
#include "case/table/column.hpp"
#include "case/table/log_columns.hpp"

namespace stillfilm {

/// In the log's own unit, which may not be known yet, since the first row.
class LogClock {
 public:
  /// With no column of times the rows are `step` apart. Cells with a unit are read in film units.
  LogClock(Table& table, const LogColumns& columns, const Scales& scales, double step);

  /// Counts the rows, and heeds their times only to find gaps, since they come in steps of `tick`.
  void count_between_ticks(double tick) { tick_ = tick; }
  /// A line of the header of one of LabVIEW's segments. Any other is ignored.
  void read_note(const TableRow& note);
  double time_of(const TableRow& row);

  /// As the file gives it.
  double first() const { return first_.value_or(0); }
  std::string unit_in_cells() const { return cells_.unit(); }
  /// The line of the first segment whose place in time is not known, or 0.
  long unplaced_segment() const { return unplaced_; }

 private:
  double own_time(const TableRow& row);
  void place_segment(const TableRow& row, double own);

  const Table* table_;
  const LogColumns* columns_;
  ColumnReader cells_;
  double step_, tick_ = 0;
  std::optional<double> first_;
  double last_ = 0, shift_ = 0;

  std::optional<TimeOfDay> last_clock_;
  double clock_time_ = 0, fraction_unit_ = 0;

  struct Segment {
    double origin = 0;  // X0.
    std::optional<TimeOfDay> began;
    double start = 0, own_start = 0;
    long rows = 0;
  };
  Segment segment_, next_segment_;
  bool segment_begins_ = false;
  std::optional<double> segment_step_;
  long unplaced_ = 0;
};

}  // namespace stillfilm
