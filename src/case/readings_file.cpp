#include "case/readings_file.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "case/layout_columns.hpp"
#include "case/limits.hpp"
#include "case/readings_table.hpp"
#include "case/text.hpp"
#include "case/units.hpp"

namespace stillfilm {
namespace {

/// The seconds since midnight in "12:00:01.5", with or without a date before it.
std::optional<double> time_of_day(const std::string& cell) {
  const std::size_t first = cell.find(':'), second = cell.find(':', first + 1);
  if (first == std::string::npos || first == 0 || second == std::string::npos) return std::nullopt;
  const std::size_t begin = cell.find_last_not_of("0123456789", first - 1) + 1,
                    end = cell.find_first_not_of("0123456789.,", second + 1);
  const auto part = [&](std::size_t from, std::size_t to) {
    return number_in_cell(cell.substr(from, to - from)).value_or(NAN);
  };
  const double seconds = 3600 * part(begin, first) + 60 * part(first + 1, second) + part(second + 1, end);
  if (std::isnan(seconds)) return std::nullopt;
  return seconds;
}

class ReadingsParser {
 public:
  ReadingsParser(std::string_view bytes, const std::string& name, std::size_t sensors, double interval,
                 const Scales& scales)
      : text_(decode_text(bytes, name)),
        name_(name),
        interval_(interval),
        scales_(scales),
        table_(find_readings_table(text_, name, sensors)) {}

  MeasuredHeights parse() && {
    found_.doubts = table_.doubts;
    drop_blank_lines();
    for (const TableRow& row : table_.rows) {
      if (!is_whole(row)) continue;
      if (table_.time) skip_to_time_of(row, *table_.time);
      std::vector<double>& heights = found_.rows.emplace_back();
      for (const ReadingsColumn& column : table_.heights) heights.push_back(height_in(row, column));
    }
    require_interval();
    require_thicknesses();
    return std::move(found_);
  }

 private:
  [[noreturn]] void fail(int line, std::string_view reason) const { reject_layout_line(name_, line, reason); }
  void doubt(int line, std::string_view reason) { found_.doubts.push_back(at_line(name_, line, reason)); }

  // With no times to tell, a row of bare separators is an update whose readings are all missing. So is a
  // blank line in a single column, unless one follows every row.
  void drop_blank_lines() {
    const auto blank = [](const TableRow& row) { return trimmed(row.text).empty(); };
    const auto blanks = std::ranges::count_if(table_.rows, blank);
    if (!table_.time && table_.width == 1 && blanks > 0 && 2 * blanks + 1 < std::ssize(table_.rows)) {
      doubt(std::ranges::find_if(table_.rows, blank)->line,
            "blank lines are taken as missing readings; write NaN to be sure, or remove them");
      return;
    }
    std::erase_if(table_.rows,
                  [&](const TableRow& row) { return table_.time ? row.cells.empty() : blank(row); });
  }

  bool is_whole(const TableRow& row) {
    if (row.cells.size() > table_.width) {
      fail(
          row.line,
          fmt::format(
              "has {} cells where {} are expected; with decimal commas, separate the columns with semicolons",
              row.cells.size(), table_.width));
    }
    const std::size_t cells =
        table_.separator == ' ' ? row.cells.size() : 1 + std::ranges::count(row.text, table_.separator);
    if (cells > std::ranges::max(table_.heights, {}, &ReadingsColumn::index).index || table_.width == 1)
      return true;
    if (&row != &table_.rows.back() || found_.rows.empty())
      fail(row.line,
           fmt::format("has {} cells where {} are expected; write NaN for a reading that is missing", cells,
                       table_.width));
    doubt(row.line, "the last row is cut short, and is left out");
    return false;
  }

  double value_in(const TableRow& row, const ReadingsColumn& column, Dimension dimension) {
    const std::string cell = cell_at(row, column.index);
    const auto quantity = quantity_in_cell(cell);
    if (!quantity || !std::isfinite(quantity->first))
      fail(row.line, fmt::format("column {} holds \"{}\", which is not a finite number in plain digits",
                                 column.index + 1, excerpt(cell)));
    const bool own = !quantity->second.empty();
    return quantity->first * size_of(own ? quantity->second : column.unit, dimension,
                                     own || table_.header_line == 0 ? row.line : table_.header_line);
  }

  double size_of(const std::string& unit, Dimension dimension, int line) {
    if (unit.empty()) return 1;
    double& size = sizes_[{unit, dimension}];
    try {
      if (size == 0) size = Units(scales_, false).size_of(unit, dimension);
    } catch (const WrongUnit& wrong) {
      fail(line,
           fmt::format("the {} are in \"{}\", but {}", dimension == Dimension::time ? "times" : "heights",
                       excerpt(unit), wrong.what()));
    }
    return size;
  }

  double height_in(const TableRow& row, const ReadingsColumn& column) {
    if (marks_missing(cell_at(row, column.index))) return NAN;
    const double height = value_in(row, column, Dimension::length);
    if (height <= 0 || height > 20) {
      fail(row.line, fmt::format("column {} holds \"{}\", which is {:.3g} film thicknesses; a height must be "
                                 "above 0 and at most 20. Give the unit in "
                                 "the header, as in \"h1 (mm)\", and write NaN for a reading that is missing",
                                 column.index + 1, excerpt(cell_at(row, column.index)), height));
    }
    return height;
  }

  // Updates that have no row get one of missing readings.
  void skip_to_time_of(const TableRow& row, const ReadingsColumn& column) {
    const std::optional<double> clock = time_of_day(cell_at(row, column.index));
    const double second = clock ? size_of("s", Dimension::time, row.line) : 0;
    double time = clock ? *clock * second : value_in(row, column, Dimension::time);
    if (found_.rows.empty()) {
      found_.start = clock ? 0 : time;
      first_time_ = last_time_ = time;
      return;
    }
    if (clock) time += 86400 * second * std::round((last_time_ - time) / (86400 * second));
    const double steps = (time - last_time_) / interval_, whole = std::round(steps);
    if (!(whole >= 1 && std::abs(steps - whole) < 0.45 &&
          (whole + found_.rows.size()) * table_.heights.size() <= limits::outputs)) {
      fail(row.line, fmt::format("comes {} after the row before, but the controller reads every {}. Rows "
                                 "must be in order, and whole intervals apart; "
                                 "give the unit of the times in the header, as in \"t (s)\"",
                                 scales_.time_text(time - last_time_), scales_.time_text(interval_)));
    }
    found_.rows.resize(found_.rows.size() + static_cast<std::size_t>(whole) - 1,
                       std::vector<double>(table_.heights.size(), NAN));
    adjacent_rows_ += int{whole == 1};
    last_time_ = time;
  }

  void require_interval() const {
    if (!table_.time || found_.rows.size() < 2) return;
    const double steps = found_.rows.size() - 1.0, span = (last_time_ - first_time_) / interval_;
    if (std::abs(span - steps) <= 0.3 + 0.01 * steps && (adjacent_rows_ > 0 || table_.rows.size() < 4))
      return;
    fail(table_.rows[0].line,
         fmt::format("the rows are {} apart on average, but the controller reads every {}; design it with "
                     "that sensors.interval, "
                     "or give the unit of the times in the header",
                     scales_.time_text((last_time_ - first_time_) / (table_.rows.size() - 1.0)),
                     scales_.time_text(interval_)));
  }

  void require_thicknesses() {
    for (std::size_t i = 0; i < table_.heights.size(); ++i) {
      double sum = 0, count = 0;
      for (const std::vector<double>& row : found_.rows) {
        sum += std::isnan(row[i]) ? 0 : row[i];
        count += std::isnan(row[i]) ? 0 : 1;
      }
      const std::size_t column = table_.heights[i].index + 1;
      if (count == 0) doubt(table_.rows[0].line, fmt::format("column {} holds no reading at all", column));
      if (count == 0 || std::abs(sum / count - 1) < (count < 30 ? 0.6 : 0.25)) continue;
      const std::string reason = fmt::format(
          "column {} has a mean of {:.3g} film thicknesses, where the flat film reads 1. Give its unit in "
          "the header, "
          "as in \"h1 (mm)\", and the whole height, not its departure from the mean",
          column, sum / count);
      if (sum / count < 0.3 || sum / count > 3) fail(table_.rows[0].line, reason);
      doubt(table_.rows[0].line, reason);
    }
  }

  std::string text_;
  std::string name_;
  double interval_;
  Scales scales_;
  ReadingsTable table_;
  MeasuredHeights found_;
  std::map<std::pair<std::string, Dimension>, double> sizes_;
  double first_time_ = 0, last_time_ = 0;
  int adjacent_rows_ = 0;
};

}  // namespace

MeasuredHeights parse_readings(std::string_view bytes, const std::string& name, std::size_t sensors,
                               double interval, const Scales& scales) {
  return ReadingsParser(bytes, name, sensors, interval, scales).parse();
}

}  // namespace stillfilm
