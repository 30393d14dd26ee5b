#include "case/table/log_columns.hpp"

#include <fmt/format.h>
#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "case/table/cells.hpp"
#include "case/table/column.hpp"
#include "case/table/words.hpp"
#include "case/text.hpp"

namespace stillfilm {
namespace {

bool names_time(const Heading& heading) {
  if (!time_unit_of(heading).empty())
    return kind_of_unit(time_unit_of(heading)) == UnitKind::time ||
           (heading.has_only(" t time ") && heading.text[0] != 'T') || heading.has(" time timestamp ");
  const auto holds_time = [](const std::string& word) {
    return word.find("time") != std::string::npos || word.find("zeit") != std::string::npos;
  };
  return std::ranges::any_of(heading.words, holds_time) ||
         heading.has(" elapsed temps tiempo tempo clock ts epoch 时间 時間 時刻 время ") ||
         (heading.numbers.empty() && heading.has_only(" t rel abs x value axis ") &&
          heading.words != std::vector<std::string>{"value"});
}

bool names_count(const Heading& heading) {
  return heading.numbers.empty() && heading.unit.empty() &&
         heading.has_only(
             " index idx i k n no nr num number row sample samples step frame id count counter sequence seq "
             "scan point data ") &&
         !heading.has_only(" data ");
}

bool has_length(const Heading& heading) {
  return kind_of_unit(heading.unit) == UnitKind::length && heading.unit != "%";
}

bool has_height_name(const Heading& heading) {
  return !heading.words.empty() &&
         is_listed(heading.words[0], " h s y slope sensor height thickness probe gauge ch channel ");
}

bool names_height(const Heading& heading) {
  return has_length(heading) || heading.has(" slope ") || (heading.unit.empty() && has_height_name(heading));
}

/// "a1", "a2", … are the commands to the pumps.
bool names_command(const Heading& heading) {
  return heading.has_only(" a ") && heading.numbers.size() == 1 && !has_length(heading) &&
         kind_of_unit(heading.unit) != UnitKind::voltage;
}

/// What the first rows show of a column.
struct ColumnValues {
  std::size_t numbers = 0, clocks = 0, words = 0, missing = 0;
  std::size_t rises = 0, falls = 0;
  double largest = 0;
  bool whole = true, from_zero = false;
  bool even = false;    ///< It rises by much the same step.
  bool counts = false;  ///< In whole numbers, by one.

  ColumnValues(const std::vector<const TableRow*>& rows, std::size_t column) {
    std::vector<double> steps;
    std::optional<double> last;
    for (const TableRow* row : rows) {
      const std::string_view cell = (*row)[column];
      const std::optional<CellQuantity> quantity = quantity_in_cell(cell);
      const std::optional<TimeOfDay> clock = quantity ? std::nullopt : time_of_day(cell);
      if (!quantity && !clock) {
        if (!cell.empty()) ++(marks_missing(cell) ? missing : words);
        continue;
      }
      ++(quantity ? numbers : clocks);
      const double value = quantity ? quantity->number : clock.value().seconds;
      whole = whole && quantity && quantity->unit.empty() && value == std::floor(value);
      if (last && std::isfinite(value - *last))
        steps.push_back(clock ? clock->since({*last}) : value - *last);
      from_zero = from_zero || (!last && value == 0);
      last = value;
      largest = std::max(largest, value);
    }
    rises = std::ranges::count_if(steps, [](double step) { return step > 0; });
    falls = std::ranges::count_if(steps, [](double step) { return step < 0; });
    std::erase_if(steps, [](double step) { return step <= 0; });
    std::ranges::sort(steps);
    const double usual = steps.empty() ? 0 : steps[(steps.size() - 1) / 2];
    const auto near =
        std::ranges::count_if(steps, [&](double step) { return std::abs(step / usual - 1) < 0.5; });
    even = 20 * falls < rises && 3 * near >= 2 * std::ssize(steps) && (rises + 1 == numbers || rises > 4) &&
           (numbers > 2 || from_zero || usual == 1);
    counts = whole && rises + falls + 1 == numbers && (numbers == 1 || (usual == 1 && falls < rises));
  }

  bool counts_within_seconds(const ColumnValues& clock, const std::string& unit) const {
    return numbers > 0 && clock.clocks > 0 && clock.rises == falls && !unit.empty() &&
           size_in_si(unit, Dimension::time).value_or(1) * largest < 1;
  }

  bool may_be_time() const {
    return numbers + clocks > words && (falls == 0 || falls < rises / 2 || numbers + clocks < 4);
  }
};

class LogColumnFinder {
 public:
  LogColumnFinder(Table& table, std::size_t sensors, bool rate_is_stated)
      : table_(table), sensors_(sensors), rate_is_stated_(rate_is_stated) {
    take_numbered_header();
    std::vector<const TableRow*> rows;
    for (const TableRow& row : table.outline().sample) {
      if (rows.size() < 2000 && is_log_row(table, row)) rows.push_back(&row);
    }
    headings_ = table.columns();
    // The cells of a dead last sensor are empty.
    if (!table.has_header() && !rows.empty() && headings_.size() < sensors)
      headings_.resize(std::max(headings_.size(), std::min(sensors, rows[0]->width)));
    for (const TableRow* row : rows) reject_unnamed_numbers(table, *row, std::max(headings_.size(), sensors));
    for (std::size_t i = 0; i < headings_.size(); ++i) values_.emplace_back(rows, i);
    line_ = table.has_header() ? table.outline().header.line : table.outline().sample[0].line;
  }

  LogColumns find() && {
    sort_by_names();
    find_time_by_values();
    choose_heights();
    order_by_number();
    return found_;
  }

 private:
  // pandas heads columns that have no names with their numbers, and oscilloscopes their channels.
  void take_numbered_header() {
    const std::vector<TableRow>& sample = table_.outline().sample;
    if (table_.has_header() || sample.size() < 2) return;
    const TableRow& first = sample[0];
    const bool corner = !number_in_cell(first[0]), named = corner && !first[0].empty();
    const std::size_t from = named && first[1] == "1" ? 1 : 0;
    for (std::size_t i = corner ? 1 : 0, number = from; i < first.cells.size(); ++i) {
      if (first[i] != std::to_string(number++)) return;
    }
    if (named ? names_time(Heading(first[0])) || names_count(Heading(first[0]))
              : corner || first.cells.size() > 2 || sensors_ == first.cells.size())
      table_.take_first_row_as_header();
  }

  bool is_unnamed(std::size_t i) const {
    return table_.has_header() && headings_[i].unit.empty() &&
           (headings_[i].text.empty() || headings_[i].has_only(" unnamed "));
  }

  void sort_by_names() {
    const bool has_commands = std::ranges::any_of(headings_, names_height);
    std::vector<std::size_t> times;
    for (std::size_t i = 0; i < headings_.size(); ++i) {
      const Heading& heading = headings_[i];
      const ColumnValues& values = values_[i];
      if (names_time(heading) || values.clocks > values.numbers + values.words) {
        times.push_back(i);
      } else if (names_count(heading) || is_unnamed(i)) {
        if (values.counts) found_.counter = i;
        if (!values.counts && values.numbers > 0 && (is_unnamed(i) || (values.even && !values.whole)))
          unnamed_.push_back(i);
      } else if (has_commands && names_command(heading)) {
        found_.commands.push_back(i);
      } else if ((values.numbers > 0 || values.words == 0 || names_height(heading)) &&
                 !heading.has_only(" comment comments note notes remark ")) {
        found_.heights.push_back(i);
      }
    }
    std::ranges::stable_sort(found_.commands, {}, [&](std::size_t i) { return headings_[i].numbers[0]; });
    choose_time(times);
  }

  // Not an exposure time, which stays, nor a clock of whole seconds beside a finer one.
  void choose_time(const std::vector<std::size_t>& times) {
    const auto merit = [&](std::size_t i) {
      return std::tuple(values_[i].may_be_time(),
                        10 * values_[i].rises / (1 + values_[i].numbers + values_[i].clocks),
                        !time_unit_of(headings_[i]).empty(), values_[i].clocks > 0);
    };
    if (times.empty()) return;
    const std::size_t best = std::ranges::max(times, {}, merit);
    const ColumnValues& values = values_[best];
    const Heading& heading = headings_[best];
    const bool surely =
        heading.text != "T" && heading.has_only(" t time timestamp relative elapsed x value ");
    if (values.numbers + values.clocks + (surely ? values.words : 0) == 0) return;
    // Rigol's "X" numbers the samples.
    if (values.counts && rate_is_stated_ && heading.text == "X" && heading.unit.empty()) {
      found_.counter = best;
      return;
    }
    if (!surely && values.clocks == 0 && (!values.may_be_time() || (values.rises == 0 && values.numbers > 1)))
      return;
    found_.time = best;
    found_.is_clock = values.clocks > values.numbers;
    // Data loggers put "ms" beside a clock of whole seconds, and it starts again at each.
    if (best > 0 && values.counts_within_seconds(values_[best - 1], time_unit_of(heading)) &&
        heading.unit.empty()) {
      found_ = {.time = best - 1,
                .is_clock = true,
                .counter = found_.counter,
                .heights = found_.heights,
                .fraction = best,
                .commands = found_.commands};
      return;
    }
    for (const std::size_t i : times) {
      if (i != best && !heading.text.empty() && headings_[i].text == heading.text && !found_.is_clock)
        found_.other_times.push_back(i);
    }
  }

  // Heights may rise evenly too, so only a column that the sensors can spare is tried, or one that starts at
  // 0.
  void find_time_by_values() {
    std::vector<std::size_t>& heights = found_.heights;
    if (!found_.time && !unnamed_.empty() && values_[unnamed_[0]].may_be_time()) found_.time = unnamed_[0];
    const auto filled = [&] {
      return static_cast<std::size_t>(
          std::ranges::count_if(heights, [&](std::size_t i) { return !is_void(i); }));
    };
    for (std::size_t k = 0; k < heights.size();) {
      const std::size_t i = heights[k];
      const ColumnValues& values = values_[i];
      const bool leads =
          !table_.has_header() && i == 0 && heights.size() == sensors_ + 1 && !found_.time && !found_.counter;
      const bool is_other = !headings_[i].unit.empty() || has_height_name(headings_[i]) ||
                            headings_[i].has(" temp temperature pressure flow ");
      const bool spared = (table_.has_header() ? heights.size() : filled()) > sensors_ ||
                          (values.from_zero && values.numbers > 2 && !found_.time);
      if (!(leads && values.may_be_time()) && (is_other || !values.even || !spared)) {
        ++k;
        continue;
      }
      if (values.counts && (!leads || rate_is_stated_)) {
        found_.counter = i;
      } else if (!found_.time) {
        found_.time = i;
      } else if (!table_.has_header() && !found_.is_clock) {
        found_.other_times.push_back(i);
      }
      heights.erase(heights.begin() + k);
    }
  }

  bool is_void(std::size_t i) const {
    return values_[i].numbers + values_[i].missing == 0 && !names_height(headings_[i]);
  }

  // Of too many columns, those are kept that are ever more surely heights.
  void choose_heights() {
    std::vector<std::size_t>& heights = found_.heights;
    const auto narrow = [&](const auto& keep) {
      if (heights.size() > sensors_ &&
          static_cast<std::size_t>(std::ranges::count_if(heights, keep)) >= sensors_)
        std::erase_if(heights, [&](std::size_t i) { return !keep(i); });
    };
    narrow([&](std::size_t i) { return !is_void(i); });
    narrow([&](std::size_t i) {
      return names_height(headings_[i]) || kind_of_unit(headings_[i].unit) == UnitKind::voltage;
    });
    narrow([&](std::size_t i) { return names_height(headings_[i]); });
    narrow([&](std::size_t i) {
      return !headings_[i].has(" peak intensity min max mean std rms error position x z ");
    });
    narrow([&](std::size_t i) { return headings_[i].has(" h height thickness thick dicke "); });
    if (heights.size() == sensors_) return;
    std::vector<std::string> listed;
    for (std::size_t k = 0; k < std::min<std::size_t>(heights.size(), 6); ++k)
      listed.push_back(table_.column_text(heights[k]));
    if (heights.size() > listed.size()) listed.emplace_back("…");
    table_.reject(
        line_, fmt::format("has {} column{} of readings, but the controller has {} sensor{}{}{}; head one "
                           "column for each sensor h1, h2, …, with its unit, and the time t",
                           heights.size(), heights.size() == 1 ? "" : "s", sensors_, sensors_ == 1 ? "" : "s",
                           listed.empty() ? "" : ". It found ", fmt::join(listed, ", ")));
  }

  // As after sorting by name, which puts h10 before h2. If two numbers vary, as in "01DIST2" and "02DIST1",
  // neither is known to be the sensor's.
  void order_by_number() {
    const Heading& first = headings_[found_.heights[0]];
    std::optional<std::size_t> varying;
    for (const std::size_t i : found_.heights) {
      const Heading& heading = headings_[i];
      if (heading.words.empty() || heading.words[0] != first.words[0] ||
          heading.numbers.size() != first.numbers.size() || first.numbers.empty())
        return;
      for (std::size_t k = 0; k < first.numbers.size(); ++k) {
        if (heading.numbers[k] == first.numbers[k]) continue;
        if (varying.value_or(k) != k) return;
        varying = k;
      }
    }
    std::map<double, std::size_t> numbered;
    for (const std::size_t i : found_.heights) {
      if (!numbered.emplace(headings_[i].numbers[varying.value_or(0)], i).second)
        return table_.doubt(line_, "two columns have the same number; they are taken in their order");
    }
    std::vector<std::size_t> ordered;
    ordered.reserve(numbered.size());
    for (const auto& [number, i] : numbered) ordered.push_back(i);
    if (ordered == found_.heights) return;
    if (numbered.begin()->first > 1 ||
        numbered.rbegin()->first - numbered.begin()->first + 1 != static_cast<double>(sensors_))
      return table_.doubt(line_,
                          "the numbers of the columns are not in order, nor those of the sensors; the "
                          "columns are taken in the file's order");
    const std::size_t moved = std::ranges::mismatch(ordered, found_.heights).in1 - ordered.begin();
    table_.doubt(line_,
                 fmt::format("the columns are reordered by the numbers in their headings, so sensor {} is {}",
                             moved + 1, table_.column_text(ordered[moved])));
    found_.heights = std::move(ordered);
  }

  Table& table_;
  std::size_t sensors_;
  bool rate_is_stated_;
  long line_ = 0;
  std::vector<Heading> headings_;
  std::vector<ColumnValues> values_;
  std::vector<std::size_t> unnamed_;  // As pandas leaves its index.
  LogColumns found_;
};

}  // namespace

TableForm log_form(std::size_t sensors) {
  const auto is_header = [sensors](const std::vector<Heading>& headings, std::size_t width) {
    const auto known = std::ranges::count_if(headings, [](const Heading& heading) {
      return heading.text.empty() || !heading.unit.empty() || names_time(heading) || names_count(heading) ||
             has_height_name(heading) || names_command(heading);
    });
    const auto is_prose = [](const Heading& heading) {
      return heading.text.find_first_of(":=") != std::string::npos && heading.unit.empty() &&
             !heading.has(" unnamed ");
    };
    const bool fills =
        known > 0 && headings.size() == width && std::ranges::none_of(headings, [](const Heading& heading) {
          return heading.has_only(" in of the and for are ");
        });
    return headings.size() >= std::min<std::size_t>(sensors, 2) &&
           (fills || 2 * known > std::ssize(headings)) && !is_prose(headings[0]);
  };
  return {is_header, sensors == 1, true};
}

LogColumns find_log_columns(Table& table, std::size_t sensors, bool rate_is_stated) {
  return LogColumnFinder(table, sensors, rate_is_stated).find();
}

bool is_log_row(const Table& table, const TableRow& row) {
  if (row.comment || row.cells.empty()) return false;
  if (kind_of_cell(row[0]) != CellKind::word) return row.cells != table.outline().header.cells;
  return !table.repeats_head(row) && !labels_a_summary(row[0]);
}

void reject_unnamed_numbers(const Table& table, const TableRow& row, std::size_t width) {
  if (row.cells.size() <= width || std::none_of(row.cells.begin() + width, row.cells.end(), number_in_cell))
    return;
  table.reject(row.line, fmt::format("has {} cells where {} are expected; give each column a name{}",
                                     row.cells.size(), width,
                                     table.outline().separator == ','
                                         ? ", and with decimal commas separate the columns with semicolons"
                                         : ""));
}

std::string time_unit_of(const Heading& heading) {
  if (!heading.unit.empty() || !heading.numbers.empty() || heading.words.size() != 1) return heading.unit;
  const std::string& word = heading.words[0];
  if (word == "millis" || word == "micros") return word == "millis" ? "ms" : "us";
  return kind_of_unit(word) == UnitKind::time && !is_listed(word, " s min ") ? word : "";
}

}  // namespace stillfilm
