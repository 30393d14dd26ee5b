#include "case/table/log.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <utility>

#include "case/limits.hpp"
#include "case/table/log_commands.hpp"
#include "case/table/log_heights.hpp"
#include "case/table/log_timing.hpp"
#include "case/table/log_updates.hpp"
#include "case/table/words.hpp"
#include "case/text.hpp"

namespace stillfilm {
namespace {

[[noreturn]] void reject_empty_log(const Table& table) {
  throw InputError(
      table.name() +
      " holds no readings; it needs a column of heights for each sensor, and a row for each time");
}

class LogReader {
 public:
  LogReader(Table& table, const LogUse& use, const LogUpdate& update)
      : table_(table),
        use_(use),
        stated_(stated_step(table.settings())),
        columns_(find_log_columns(table, use.sensors, stated_.has_value())),
        heights_(table, columns_.heights, use.scales, use.slopes),
        commands_(table, columns_.commands, use),
        timing_(find_log_timing(table, columns_, stated_, use, heights_.have_unit())),
        updates_(use.sensors + use.commands.size(), timing_.row_step / timing_.interval,
                 [this, &update](long number, std::span<const double> heights) {
                   ++account_.updates;
                   account_.missing += std::ranges::count_if(heights.first(use_.sensors),
                                                             [](double h) { return std::isnan(h); });
                   update(timing_.start + static_cast<double>(number) * use_.interval, heights);
                 }),
        width_(std::max(table.columns().size(), use.sensors)),
        needed_(std::max(std::ranges::max(columns_.heights) + 1, commands_.cells_needed())),
        blank_lines_count_(blank_lines_are_readings()) {
    use_.interval = timing_.interval;
  }

  LogAccount read() && {
    while (const TableRow* row = table_.next()) {
      if (row->cells.empty()) {
        note_blank(*row);
      } else if (row->comment || is_note(*row)) {
        require_same_rate(*row);
      } else if (!is_summary(*row) && is_whole(*row)) {
        take_blanks();
        follow_counter(*row);
        take(*row);
      }
    }
    if (account_.rows == 0) short_row_ ? reject_short_row(*short_row_) : reject_empty_log(table_);
    updates_.finish();
    account_.sensors = heights_.finish();
    doubt_times();
    if (short_row_)
      table_.doubt(short_row_->line, short_row_->is_footer
                                         ? "the table seems to end here, so the rest is left out"
                                         : "the last row is cut short, and is left out");
    account_.time = timing_.source;
    account_.row_step = timing_.row_step;
    const bool own_clock = use_.finest && !timing_.averaged && account_.updates > 1;
    account_.interval =
        use_.interval * (own_clock ? last_time_ / static_cast<double>(account_.updates - 1) : 1);
    account_.has_commands = !columns_.commands.empty();
    account_.averaged = timing_.averaged;
    account_.doubts = table_.doubts();
    return std::move(account_);
  }

 private:
  struct ShortRow {
    long line;
    std::size_t cells;
    std::string text;
    bool is_footer;
  };

  // With no times to tell, a row of bare separators is one whose readings are all missing. So is a blank line
  // in a single column, unless one follows every row.
  bool blank_lines_are_readings() const {
    const std::vector<TableRow>& sample = table_.outline().sample;
    const auto blanks =
        std::ranges::count_if(sample, [](const TableRow& row) { return trimmed(row.text).empty(); });
    return width_ == 1 && 2 * blanks + 1 < std::ssize(sample);
  }

  void note_blank(const TableRow& row) {
    if (columns_.time || row.comment || in_segment_header_) return;
    const bool bare_line = row.width <= 1 && trimmed(row.text).empty();
    if (bare_line && !blank_lines_count_) return;
    if (bare_line && blank_line_ == 0) blank_line_ = row.line;
    ++blanks_;
  }

  void take_blanks() {
    if (blanks_ > 0 && blank_line_ > 0)
      table_.doubt(std::exchange(blank_line_, -1),
                   "blank lines are taken as missing readings; write NaN to be sure, or remove them");
    for (; blanks_ > 0; --blanks_) take({.line = last_line_});
  }

  // It begins as a line above the table did. The header of a LabVIEW segment lasts while rows begin with
  // words.
  bool is_note(const TableRow& row) {
    const std::string_view first = row[0];
    const bool worded = !first.empty() && !is_digit(first[0]) && kind_of_cell(first) == CellKind::word;
    if (first == "***Start_Special***" || first == "***End_Special***") in_special_block_ = first[3] == 'S';
    const bool repeats = (worded || row.cells == table_.outline().header.cells) && table_.repeats_head(row);
    in_segment_header_ = worded && (in_segment_header_ || (repeats && first == "Channels"));
    if (!repeats && !in_segment_header_ && !in_special_block_ && !first.starts_with("***")) return false;
    blanks_ = 0;
    timing_.clock.read_note(row);
    return true;
  }

  void require_same_rate(const TableRow& note) const {
    if (columns_.time || !stated_ || in_segment_header_) return;
    const std::optional<StatedStep> later = stated_step(settings_in({note}, table_.outline().separator));
    if (later && std::abs(later->step / stated_->step - 1) > 0.01)
      table_.reject(note.line,
                    fmt::format("this rate is not that of line {}; split the file here", stated_->line));
  }

  bool is_summary(const TableRow& row) {
    for (const std::string_view cell : row.cells) {
      if (cell.empty() || (cell[0] <= '9' && (cell[0] & 0x80) == 0) ||
          std::ranges::count(plain_labels_, cell) > 0)
        continue;
      if (labels_a_summary(cell)) {
        table_.doubt(
            row.line,
            fmt::format("\"{}\" labels a summary of the other rows, so this row is left out", excerpt(cell)));
        return true;
      }
      if (plain_labels_.size() == 16) plain_labels_.clear();
      plain_labels_.emplace_back(cell);
    }
    return false;
  }

  [[noreturn]] void reject_short_row(const ShortRow& row) const {
    if (row.is_footer)
      table_.reject(row.line,
                    fmt::format("\"{}\" stands among the readings; remove it, or put # before it", row.text));
    table_.reject(row.line,
                  fmt::format("has {} cells where {} are expected; write NaN for a reading that is missing",
                              row.cells, width_));
  }

  // A short row is allowed at the end, where a logger was stopped or wrote a footer.
  bool is_whole(const TableRow& row) {
    reject_unnamed_numbers(table_, row, width_);
    const bool is_short = row.width < needed_,
               may_be_text =
                   is_short || (row.cells.size() == 1 && (columns_.time == 0 || columns_.heights[0] == 0));
    const bool is_footer =
        may_be_text && !row[0].empty() && !is_digit(row[0][0]) && kind_of_cell(row[0]) == CellKind::word;
    if (short_row_ && !(is_footer && short_row_->is_footer)) reject_short_row(*short_row_);
    if ((is_short || is_footer) && !short_row_)
      short_row_ = {row.line, row.width, excerpt(row.text), is_footer};
    return !is_short && !is_footer;
  }

  void follow_counter(const TableRow& row) {
    if (columns_.time || !columns_.counter || count_skips_) return;
    const std::optional<double> count = number_in_cell(row[*columns_.counter]);
    count_skips_ = count && last_count_ && *count != *last_count_ + 1;
    if (count_skips_) {
      table_.doubt(row.line,
                   fmt::format("{} goes from {} to {}, but with no column of times the rows are taken to "
                               "follow each other; add one if rows were lost",
                               table_.column_text(*columns_.counter), last_count_.value(), count.value()));
    }
    last_count_ = count;
  }

  void take(const TableRow& row) {
    const double time = timing_.clock.time_of(row) * timing_.unit / use_.interval, step = time - last_time_;
    if (!(step >= 0)) {
      table_.reject(row.line, fmt::format("its time is {} before that of line {}; rows must be in order, so "
                                          "sort them, or split the file if the clock started again",
                                          use_.scales.time_text(-step * use_.interval), last_line_));
    }
    if ((static_cast<double>(updates_.empty()) + step) * static_cast<double>(use_.sensors) >
        limits::outputs) {
      table_.reject(row.line, fmt::format("comes {} after line {}, which is too long a gap to fill with "
                                          "missing readings; correct its time, or split the file",
                                          use_.scales.time_text(step * use_.interval), last_line_));
    }
    updates_.add(time, commands_.after(heights_.read(row), row));
    if (updates_.strays() > 0 && stray_line_ == 0) stray_line_ = row.line;
    if (step > longest_step_) std::tie(longest_step_, gap_line_) = std::pair(step, row.line);
    last_time_ = time;
    last_line_ = row.line;
    ++account_.rows;
  }

  void doubt_times() {
    const std::string interval = use_.scales.time_text(use_.interval);
    if (stray_line_ > 0)
      table_.doubt(stray_line_,
                   fmt::format("{} of the rows, from this one on, are not whole intervals of {} apart; each "
                               "is given to the nearest update, and those that share one are averaged",
                               updates_.strays(), interval));
    if (3 * updates_.empty() > account_.updates || longest_step_ > 10)
      table_.doubt(gap_line_, fmt::format("{} of the {} updates fall in gaps between the rows, and have no "
                                          "readings; the longest gap, of {}, ends here",
                                          updates_.empty(), account_.updates,
                                          use_.scales.time_text(longest_step_ * use_.interval)));
    if (const long line = timing_.clock.unplaced_segment(); line > 0)
      table_.doubt(line,
                   "the times start again in this segment, and nothing says when it began; it is taken to "
                   "follow the last without a pause");
  }

  Table& table_;
  LogUse use_;
  std::optional<StatedStep> stated_;
  LogColumns columns_;
  LogHeights heights_;
  LogCommands commands_;
  LogTiming timing_;
  LogUpdates updates_;
  LogAccount account_;
  std::size_t width_, needed_;  // Cells that a row may have, and must.

  bool blank_lines_count_;
  long blanks_ = 0, blank_line_ = 0;
  bool in_segment_header_ = false, in_special_block_ = false;

  std::vector<std::string> plain_labels_;  // Known to be no summaries.
  std::optional<ShortRow> short_row_;
  std::optional<double> last_count_;
  bool count_skips_ = false;
  double last_time_ = 0, longest_step_ = 0;  // In intervals.
  long last_line_ = 0, gap_line_ = 0, stray_line_ = 0;
};

}  // namespace

LogAccount read_log(ByteSource source, const std::string& name, const LogUse& use, const LogUpdate& update) {
  Table table(std::move(source), name, log_form(use.sensors));
  if (table.outline().sample.empty()) reject_empty_log(table);
  return LogReader(table, use, update).read();
}

}  // namespace stillfilm
