#include "case/table/log_timing.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>

#include "case/table/words.hpp"
#include "case/text.hpp"

namespace stillfilm {
namespace {

constexpr std::array<std::pair<const char*, double>, 4> usual_time_units = {
    {{"s", 1}, {"ms", 1e-3}, {"us", 1e-6}, {"ns", 1e-9}}};

constexpr double year_1998 = 9e8;  // In seconds since 1970.

class TimingFinder {
 public:
  TimingFinder(Table& table, const LogColumns& columns, const std::optional<StatedStep>& stated,
               const LogUse& use, bool heights_have_unit)
      : table_(table), columns_(columns), stated_(stated), use_(use), heights_have_unit_(heights_have_unit) {}

  LogTiming by_stated_rate(const StatedStep& stated) {
    if (stated.rival_line > 0)
      table_.reject(stated.rival_line, fmt::format("this rate is not that of line {}, and there is no column "
                                                   "of times; keep only the rate of the rows",
                                                   stated.line));
    if (stated.may_be_grouped)
      table_.reject(stated.line,
                    "the comma in this rate may mark decimals or thousands; write it without one");
    if (!stated.in_seconds && use_.scales.known() && std::abs(stated.step / use_.interval - 1) > 0.01)
      table_.reject(stated.line,
                    fmt::format("this step has no unit; give it one, as in \"{:g} s\"", stated.step));
    LogTiming timing{{table_, columns_, use_.scales, stated.step}};
    timing.unit = stated.in_seconds ? size_of("s", stated.line) : 1;
    timing.row_step = stated.step * timing.unit;
    timing.source = fmt::format("the rate on line {}", stated.line);
    for (const auto& [key, value] : table_.settings()) {
      const std::optional<double> start = number_in_cell(value);
      if (start && std::isfinite(*start) && is_listed(lowercase(key.text), " x0 t0 start ") &&
          std::abs(*start) < 1e5)
        timing.start = *start * timing.unit;
    }
    settle_rate(timing, std::abs(timing.row_step / use_.interval - 1) <= 0.01, stated.line);
    return timing;
  }

  LogTiming by_rows() {
    if (use_.scales.known()) {
      table_.doubt(
          table_.outline().sample[0].line,
          fmt::format("no column of times and no rate was found, so the rows are taken to be {} apart, as "
                      "the controller reads; to be sure, add a column \"t (s)\", or a first line such as \"# "
                      "rate: {:.6g} Hz\"",
                      use_.scales.time_text(use_.interval), 1 / (use_.interval * use_.scales.seconds)));
    }
    return {.clock = {table_, columns_, use_.scales, use_.interval},
            .row_step = use_.interval,
            .interval = use_.interval,
            .source = "the order of the rows, each being one update"};
  }

  LogTiming by_column(std::size_t column) {
    LogClock trial(table_, columns_, use_.scales, stated_ ? stated_->step : INFINITY);
    const TimeSpacing spacing(first_times(trial));
    const Heading& heading = table_.columns()[column];
    std::string unit = trial.unit_in_cells();
    double size = 1;
    if (unit.empty()) {
      unit = columns_.is_clock ? "s" : time_unit_of(heading);
      if (unit.empty() && !heading.says_unit && use_.scales.known())
        unit = unit_of_bare_times(column, trial.first(), spacing);
      size = unit.empty() ? 1 : size_of(unit, heading.line > 0 ? heading.line : second_line_);
    }
    const double interval = use_.interval / size;
    const double stated =
        !stated_
            ? 0
            : stated_->step *
                  (stated_->in_seconds ? (use_.scales.known() ? 1 / (use_.scales.seconds * size) : 0) : 1);
    const bool coarse = spacing.repeats && (spacing.tick == 0 || spacing.tick > 1.01 * interval);
    if (coarse && !(stated > 0)) reject_coarse_times(spacing, size);
    const double step = coarse ? stated : spacing.usual > 0 ? spacing.usual : interval;

    const bool is_date = use_.scales.known() && trial.first() * size * use_.scales.seconds > year_1998;
    LogTiming timing{.clock = {table_, columns_, use_.scales, step},
                     .unit = size,
                     .start = columns_.is_clock || is_date ? 0 : trial.first() * size,
                     .row_step = step * size};
    timing.source = table_.column_text(column) + (columns_.is_clock ? ", as times of day"
                                                  : unit.empty()    ? ", in film units"
                                                                    : ", in " + unit);
    if (!std::isfinite(timing.start))
      table_.reject(table_.outline().sample[0].line, "the first time is too large to be one");
    if (columns_.fraction) timing.source += ", with " + table_.column_text(*columns_.fraction);
    if (coarse) {
      timing.clock.count_between_ticks(spacing.tick > 0 ? spacing.tick : columns_.is_clock ? 1 : INFINITY);
      timing.source += fmt::format(", and the rate on line {}", stated_.value().line);
    }
    const bool fits = coarse ? std::abs(step / interval - 1) <= 0.01 : spacing.fits(interval);
    // LabVIEW states a step of 1 s if it knows none.
    if (stated > 0 && !spacing.steps.empty() && std::abs(step / stated - 1) > 0.05 &&
        stated_.value().step != 1 && stated_.value().rival_line == 0) {
      table_.doubt(
          stated_.value().line,
          fmt::format("this puts the rows {} apart, but their times are {} apart; the times are believed",
                      use_.scales.time_text(stated * size), use_.scales.time_text(timing.row_step)));
    }
    // Rows that go back in time are refused as they are read.
    settle_rate(timing, fits || (spacing.usual == 0 && !coarse), second_line_);
    return timing;
  }

 private:
  double size_of(const std::string& unit, long line) const {
    return ColumnReader(table_, "times", Dimension::time, use_.scales, unit, line)
        .require({.cells = {"1"}}, 0);
  }

  /// A row that has none, or goes back, is left for the reading to refuse.
  std::vector<double> first_times(LogClock& clock) {
    std::vector<double> times;
    for (const TableRow& row : table_.outline().sample) {
      const std::string_view cell = row[columns_.time.value()];
      if (!is_log_row(table_, row)) {
        clock.read_note(row);
      } else if (row.width > std::ranges::max(columns_.heights) &&
                 (quantity_in_cell(cell) || time_of_day(cell))) {
        const double time = clock.time_of(row);
        if (!times.empty() && time < times.back()) break;
        times.push_back(time);
        if (times.size() <= 2) second_line_ = row.line;
      }
    }
    return times;
  }

  /// Empty for film units. A real liquid's bare times may be in those, or in whatever a logger counts.
  std::string unit_of_bare_times(std::size_t column, double first, const TimeSpacing& spacing) {
    const Heading& heading = table_.columns()[column];
    const double seconds = use_.scales.seconds, step = spacing.usual;
    for (const auto& [key, value] : table_.settings()) {
      if (key.has(" unit units ") && key.has(" horizontal time x ") && kind_of_unit(value) == UnitKind::time)
        return lowercase(value);
    }
    if (heading.text == "X_Value") return "s";
    for (const auto& [unit, size] : usual_time_units) {
      const bool since_1970 =
          first * size > year_1998 && first * size < 5e9 && (size == 1 ? step < 1 : step * size > 1e-6);
      const bool as_stated =
          stated_ && stated_->in_seconds &&
          (std::abs(step * size / stated_->step - 1) < 0.2 || (step == 0 && spacing.repeats));
      if (since_1970 || as_stated) return unit;
    }
    const auto is_step = [&](double size) { return std::abs(step / size - 1) <= 0.01; };
    if (step == 0 || is_step(use_.interval)) return "";
    // A spreadsheet counts the days since 1900.
    if (first > 36'000 && first < 70'000 && step < 1e-5) return doubted(column, "day");

    const double interval = use_.interval * seconds, ratio = use_.interval / step;
    const bool like_ours =
        !heights_have_unit_ && (!table_.has_header() || is_listed(heading.text, " t time "));
    const bool may_be_seconds = step > 1e-7 && step < 2.5 * interval,
               may_be_ms = std::abs(step / (1e3 * interval) - 1) < 0.1 && spacing.fits(1e3 * interval);
    const bool may_be_film =
        spacing.fits(use_.interval) || (ratio > 1 && std::abs(ratio - std::round(ratio)) < 0.01);
    if (like_ours && may_be_film && !may_be_seconds && !may_be_ms) return "";
    if (like_ours || may_be_seconds == may_be_ms) {
      table_.reject(second_line_,
                    fmt::format("the times in {} have no unit. They rise by {:g} a row, which may be "
                                "seconds, milliseconds or film units, and the controller reads every {}; "
                                "head the column \"t (s)\" or \"t (ms)\", or \"t (-)\" for film units",
                                table_.column_text(column), step, use_.scales.time_text(use_.interval)));
    }
    return doubted(column, may_be_seconds ? "s" : "ms");
  }

  std::string doubted(std::size_t column, const char* unit) {
    const Heading& heading = table_.columns()[column];
    table_.doubt(std::max(heading.line, 1L),
                 fmt::format("{0} is taken for the time, in {1}; to be sure, head it \"t ({1})\"",
                             table_.column_text(column), unit));
    return unit;
  }

  [[noreturn]] void reject_coarse_times(const TimeSpacing& spacing, double size) const {
    table_.reject(
        second_line_,
        fmt::format(
            "many rows share one time{}, which is too coarse for a controller that reads every {}; write the "
            "times with more digits, or state the rate in a first line such as \"# rate: 1 kHz\"",
            spacing.tick > 0 ? fmt::format(", as the times come in steps of {}",
                                           use_.scales.time_text(spacing.tick * size))
                             : "",
            use_.scales.time_text(use_.interval)));
  }

  // Nothing can tell what a slower log missed, and a guess between its rows would test another controller.
  void settle_rate(LogTiming& timing, bool fits, long line) const {
    timing.averaged = !fits;
    timing.interval = use_.interval;
    if (fits) timing.row_step = use_.interval;
    if (use_.finest && timing.row_step > 1e-9 * use_.interval) {
      timing.interval = timing.row_step * std::max(1.0, std::floor(*use_.finest / timing.row_step));
      timing.averaged = timing.interval > timing.row_step;
      return;
    }
    if (fits || (timing.row_step < use_.interval && timing.row_step > 1e-9 * use_.interval)) return;
    const double step = timing.row_step;
    table_.reject(
        line, fmt::format("by {}, the rows are {} apart on average, but the controller reads every {}. If "
                          "that is right, log faster, or design the controller with sensors.interval = {}",
                          timing.source, use_.scales.time_text(step), use_.scales.time_text(use_.interval),
                          use_.scales.known() ? fmt::format("\"{:.4g} ms\"", 1e3 * step * use_.scales.seconds)
                                              : fmt::format("{:.4g}", step)));
  }

  Table& table_;
  const LogColumns& columns_;
  const std::optional<StatedStep>& stated_;
  const LogUse& use_;
  bool heights_have_unit_;
  long second_line_ = 1;  // Where a step first shows.
};

}  // namespace

LogTiming find_log_timing(Table& table, const LogColumns& columns, const std::optional<StatedStep>& stated,
                          const LogUse& use, bool heights_have_unit) {
  TimingFinder finder(table, columns, stated, use, heights_have_unit);
  return columns.time ? finder.by_column(*columns.time)
         : stated     ? finder.by_stated_rate(*stated)
                      : finder.by_rows();
}

}  // namespace stillfilm
