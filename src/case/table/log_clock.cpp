#include "case/table/log_clock.hpp"

#include <fmt/format.h>

#include <cmath>
#include <utility>

#include "case/text.hpp"

namespace stillfilm {

LogClock::LogClock(Table& table, const LogColumns& columns, const Scales& scales, double step)
    : table_(&table),
      columns_(&columns),
      cells_(table, "times", Dimension::time, scales, "", 0),
      step_(step) {
  for (const TableRow& note : table.outline().notes) read_note(note);
  if (columns.fraction)
    fraction_unit_ =
        size_in_si(time_unit_of(table.columns()[*columns.fraction]), Dimension::time).value_or(0);
}

void LogClock::read_note(const TableRow& note) {
  if (note[0] == "Time") next_segment_.began = time_of_day(note[1]);
  if (note[0] != "X0" && note[0] != "Delta_X") return;
  const double value = number_in_cell(note[1]).value_or(0);
  segment_begins_ = true;
  if (note[0] == "X0") {
    next_segment_.origin = std::isfinite(value) ? value : 0;
  } else if (!columns_->time) {
    if (!segment_step_) segment_step_ = value;
    for (const std::string_view cell : note.cells) {
      if (std::abs(number_in_cell(cell).value_or(value) - *segment_step_) <= 0.01 * *segment_step_) continue;
      table_->reject(note.line,
                     "the channels or segments have different Delta_X; save them at one rate, or with a "
                     "column of times");
    }
  }
}

double LogClock::own_time(const TableRow& row) {
  if (!columns_->time) return segment_.origin + static_cast<double>(segment_.rows) * step_;
  const std::size_t column = *columns_->time;
  if (const std::optional<TimeOfDay> clock = columns_->is_clock ? time_of_day(row[column]) : std::nullopt) {
    clock_time_ += clock->since(last_clock_.value_or(*clock));
    last_clock_ = clock;
    return clock_time_ + (columns_->fraction ? fraction_unit_ * cells_.require(row, *columns_->fraction) : 0);
  }
  const std::optional<double> time = columns_->is_clock ? std::nullopt : cells_.read(row, column);
  if (!time) {
    table_->reject(row.line, fmt::format("{} holds \"{}\", which is not a time; every row needs a number, or "
                                         "every row a time of day such as 12:00:01.5",
                                         table_->column_text(column), excerpt(row[column])));
  }
  for (const std::size_t other : columns_->other_times) {
    if (row[other] == row[column] ||
        std::abs(cells_.read(row, other).value_or(*time) - *time) <= 0.5 * std::abs(step_))
      continue;
    table_->reject(
        row.line,
        fmt::format("the channels have different times, {} and {}; save them with one column of times",
                    excerpt(row[column]), excerpt(row[other])));
  }
  return *time;
}

// A segment's times may go on from the last, or start again. Then the time of day in its header places it.
void LogClock::place_segment(const TableRow& row, double own) {
  const Segment& before = next_segment_;
  double time = own + shift_;
  if (time <= last_) {
    const double by_clock =
        segment_.began && before.began ? before.start + segment_.began->since(*before.began) : before.start;
    const bool restarts = own <= before.own_start;
    if (restarts && by_clock <= before.start && unplaced_ == 0) unplaced_ = row.line;
    const bool single = before.rows == 1 && by_clock > last_;
    time = restarts && (single || by_clock > last_ + 1.5 * step_) ? by_clock : last_ + step_;
  }
  shift_ = time - own;
}

double LogClock::time_of(const TableRow& row) {
  if (segment_begins_) std::swap(segment_, next_segment_);
  const double own = own_time(row);
  const bool is_first = !first_;
  if (is_first) {
    first_ = own;
    shift_ = -own;
  } else if (segment_begins_) {
    place_segment(row, own);
  }
  double time = own + shift_;
  if (std::exchange(segment_begins_, false)) {
    segment_.start = time;
    segment_.own_start = own;
    next_segment_ = {};
  }
  ++segment_.rows;
  if (tick_ > 0 && !is_first) {
    const double counted = last_ + step_;
    if (counted - time > 2 * tick_ + 0.01 * std::abs(time))
      table_->reject(row.line,
                     "by now there are more rows than the stated rate allows in this time; correct the rate, "
                     "or the order of the rows");
    if (time - counted < 2 * tick_) time = counted;
  }
  return last_ = time;
}

}  // namespace stillfilm
