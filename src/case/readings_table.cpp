#include "case/readings_table.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <numeric>

#include "case/layout_columns.hpp"
#include "case/layout_words.hpp"
#include "case/text.hpp"
#include "case/units.hpp"

namespace stillfilm {
namespace {

bool is_unit_of(Dimension dimension, const std::string& text) {
  Scales any;
  any.metres = 1;
  try {
    return !text.empty() && Units(any, false).size_of(text, dimension) > 0;
  } catch (const WrongUnit&) {
    return false;
  }
}

/// "h2 (mm)" has the word "h", the number 2 and the unit "mm".
struct Heading {
  explicit Heading(std::string text) {
    if (const std::size_t open = text.find_first_of("([/"); open != std::string::npos) {
      const std::size_t close = text[open] == '/' ? text.size() : text.find_last_of(")]");
      unit = trimmed(text.substr(open + 1, close - open - 1));
      text.resize(open);
    } else if (const std::size_t gap = text.find_last_of("_ ,"); gap != std::string::npos) {
      const std::string last = text.substr(gap + 1);
      if (is_listed(lowercase(last),
                    " m cm mm um µm μm nm in inch mil px v mv ma counts s ms us µs min sec seconds microns "
                    "millimetres millimeters ")) {
        unit = lowercase(last);
        text.resize(gap);
      }
    }
    if (is_listed(lowercase(unit), " - 1 h h0 hn nd dimensionless thickness thicknesses ") ||
        lowercase(unit).starts_with("film "))
      unit.clear();
    if (unit.find_first_of("abcdefghijklmnopqrstuvwxyz") == std::string::npos) unit = lowercase(unit);
    text = lowercase(trimmed(text));
    word = text.substr(0, text.find_first_of("0123456789 _-#.:"));
    if (const std::size_t last = text.find_last_of("0123456789"); last != std::string::npos)
      number = number_in_cell(text.substr(text.find_last_not_of("0123456789", last) + 1,
                                          last - text.find_last_not_of("0123456789", last)));
    blank = text.empty() || word == "unnamed";
  }

  bool names_time() const {
    return unit.empty() ? is_listed(word, " t time times timestamp elapsed zeit temps tiempo seconds sec ")
                        : is_unit_of(Dimension::time, unit);
  }
  bool names_count() const {
    return blank || (!number && is_listed(word, " index idx i k n no nr row sample step frame id "));
  }
  bool names_height() const {
    return is_listed(word, " h s y sensor height thickness probe gauge ch channel ") ||
           is_unit_of(Dimension::length, unit);
  }

  std::string word, unit;
  std::optional<double> number;
  bool blank = false;
};

/// In a row of units, where brackets are optional.
std::string unit_in(const std::string& cell) {
  return Heading(cell.find_first_of("([") == 0 ? cell : "(" + cell + ")").unit;
}

bool holds_readings(const TableRow& row) {
  const auto count = [&](auto test) { return std::ranges::count_if(row.cells, test); };
  const auto numbers = count([](const std::string& cell) { return quantity_in_cell(cell).has_value(); });
  const auto marks = count([](const std::string& cell) { return !cell.empty() && marks_missing(cell); });
  const auto words = std::ssize(row.cells) - numbers - count(marks_missing);
  return !row.comment && numbers + marks > 0 && numbers + marks >= words;
}

class TableFinder {
 public:
  TableFinder(std::string_view text, const std::string& name, std::size_t sensors)
      : text_(text), name_(name), sensors_(sensors) {}

  ReadingsTable find() && {
    choose_separator();
    collect_rows();
    if (found_.rows.empty())
      throw InputError(
          name_ +
          " holds no readings; it needs a column of heights for each sensor, and a row for each time");
    take_header();
    choose_columns();
    order_by_number();
    share_units();
    return std::move(found_);
  }

 private:
  [[noreturn]] void fail(int line, std::string_view reason) const { reject_layout_line(name_, line, reason); }
  void doubt(int line, std::string_view reason) { found_.doubts.push_back(at_line(name_, line, reason)); }

  // The one under which most of the text reads as numbers. A comma may be a decimal mark, so it comes late.
  void choose_separator() {
    std::size_t best = 0;
    for (const char separator : std::string_view("\t;|, ")) {
      RowReader reader(text_, separator);
      std::size_t read = 0;
      for (auto row = reader.next(); row && row->line < 2000; row = reader.next()) {
        if (!holds_readings(*row) || std::ranges::count(row->text, separator) + 1 < sensors_) continue;
        for (const std::string& cell : row->cells) {
          const auto quantity = quantity_in_cell(cell);
          if (marks_missing(cell) || (quantity && (quantity->second.empty() || separator != ' ')))
            read += cell.size() + 1;
        }
      }
      if (read > best) std::tie(best, found_.separator) = std::pair(read, separator);
    }
    // "0,1" could be one number, but not under a header of two names.
    RowReader commas(text_, ',');
    const std::optional<TableRow> first = commas.next();
    if (sensors_ == 1 && first && !first->comment && numeric_columns(*first).empty() &&
        first->cells.size() == 2 && text_.find_first_of("\t;|") == std::string_view::npos)
      found_.separator = ',';
  }

  void collect_rows() {
    for (int line = 1; !text_.empty(); ++line) {
      const std::string_view text = text_.substr(0, text_.find('\n'));
      text_.remove_prefix(std::min(text.size() + 1, text_.size()));
      TableRow row = RowReader(text, found_.separator).next().value_or(TableRow{.text = text});
      row.line = line;
      if (found_.rows.empty() && !holds_readings(row)) {
        if (!row.cells.empty()) above_.push_back(std::move(row));
      } else if (const auto label = std::ranges::find_if(row.cells, labels_a_summary);
                 label != row.cells.end() && !row.comment) {
        doubt(line, fmt::format("\"{}\" labels a summary of the other rows, so this row is left out",
                                excerpt(*label)));
      } else if (!row.comment && !is_repeated_header(row)) {
        found_.width = std::max(found_.width, row.cells.size());
        found_.rows.push_back(std::move(row));
      }
    }
    while (!found_.rows.empty() && found_.rows.back().cells.empty()) found_.rows.pop_back();
  }

  bool is_repeated_header(const TableRow& row) const {
    return std::ranges::count(above_, row.cells, &TableRow::cells) > 0;
  }

  static bool holds_only_units(const TableRow& row) {
    return std::ranges::all_of(row.cells, [](const std::string& cell) {
      const std::string unit = unit_in(cell);
      return unit.empty() || is_unit_of(Dimension::length, unit) || is_unit_of(Dimension::time, unit);
    });
  }

  void take_header() {
    // pandas heads columns that have no names with their numbers.
    const std::vector<std::string>& first = found_.rows[0].cells;
    const std::size_t skip = first[0].empty() ? 1 : 0;
    bool counts = above_.empty() && found_.rows.size() > 1;
    for (std::size_t i = skip; i < first.size(); ++i) counts = counts && first[i] == std::to_string(i - skip);
    if (counts && (first.size() > 2 || skip == 1 || sensors_ == first.size())) {
      above_.push_back(found_.rows[0]);
      found_.rows.erase(found_.rows.begin());
    }
    std::erase_if(above_, [](const TableRow& row) {
      return row.text.find_first_not_of("-=|: \t") == std::string_view::npos;
    });

    std::optional<TableRow> units;
    if (above_.size() > 1 && holds_only_units(above_.back())) {
      units = above_.back();
      above_.pop_back();
    }
    const auto fits = [&](const TableRow& row) {
      return row.cells.size() == found_.width || (!row.comment && found_.separator != ' ' &&
                                                  row.cells.size() >= sensors_ && row.cells.size() > 1);
    };
    const auto header = std::find_if(above_.rbegin(), above_.rend(), fits);
    if (header == above_.rend()) {
      if (units) fail(units->line, "a row of units needs a header above it, with a name for each column");
      return;
    }
    found_.header_line = header->line;
    found_.width = header->cells.size();
    for (std::size_t i = 0; i < found_.width; ++i) {
      Heading& heading = headings_.emplace_back(header->cells[i]);
      if (units && i < units->cells.size() && heading.unit.empty()) heading.unit = unit_in(units->cells[i]);
    }
    above_.erase(std::prev(header.base()));
  }

  // Labels, dates and the like.
  bool holds_words(std::size_t column) const {
    bool words = false;
    for (const TableRow& row : found_.rows) {
      if (column >= row.cells.size() || marks_missing(row.cells[column])) continue;
      if (quantity_in_cell(row.cells[column])) return false;
      words = true;
    }
    return words;
  }

  void choose_columns() {
    std::vector<ReadingsColumn>& heights = found_.heights;
    for (std::size_t i = 0; i < found_.width; ++i) {
      const Heading heading = headings_.empty() ? Heading("?") : headings_[i];
      if (heading.names_time() && !found_.time) {
        found_.time = {i, heading.unit.empty() && heading.word.starts_with("sec") ? "s" : heading.unit};
      } else if (!holds_words(i) && !heading.names_count() && !heading.names_time()) {
        heights.push_back({i, heading.unit});
      }
    }
    if (headings_.empty() && heights.size() == sensors_ + 1) {
      found_.time = heights[0];
      heights.erase(heights.begin());
    }
    const std::size_t columns = heights.size();
    if (columns > sensors_ && !headings_.empty())
      std::erase_if(heights,
                    [&](const ReadingsColumn& column) { return !headings_[column.index].names_height(); });
    if (heights.size() == sensors_) return;
    fail(std::max(found_.header_line, headings_.empty() ? found_.rows[0].line : 0),
         fmt::format("has {} column{} of readings, but the controller has {} sensor{}; head the heights h1, "
                     "h2, …, and the time t",
                     columns, columns == 1 ? "" : "s", sensors_, sensors_ == 1 ? "" : "s"));
  }

  // As after sorting by name, which puts h10 before h2.
  void order_by_number() {
    std::map<double, ReadingsColumn> numbered;
    for (const ReadingsColumn& column : found_.heights) {
      if (headings_.empty() || headings_[column.index].word != headings_[found_.heights[0].index].word)
        return;
      const std::optional<double> number = headings_[column.index].number;
      if (!number) return;
      if (!numbered.emplace(*number, column).second)
        return doubt(found_.header_line, "two columns have the same number; they are taken in their order");
    }
    if (numbered.begin()->first > 1 || numbered.rbegin()->first - numbered.begin()->first + 1 != sensors_)
      return;
    for (std::size_t i = 0; const auto& [number, column] : numbered) found_.heights[i++] = column;
  }

  // A unit that one heading gives, or a note, is for every height that has none.
  void share_units() {
    std::string shared;
    for (const ReadingsColumn& column : found_.heights) shared = column.unit.empty() ? shared : column.unit;
    for (const TableRow& note : above_) {
      std::string words = lowercase(note.text);
      for (const std::string_view size : {"thicknesses", "thickness", "heights", "height", "readings"}) {
        if (const std::size_t at = words.find(size);
            at != std::string::npos && words.find("film " + std::string(size)) == std::string::npos)
          words.replace(at, size.size(), "position");
      }
      const std::string unit = unit_named_in(words);
      if (!shared.empty() || unit.empty()) continue;
      shared = unit;
      doubt(
          note.line,
          fmt::format(
              "the heights are taken to be in \"{0}\"; to be sure, head their columns \"h1 ({0})\" and so on",
              unit));
    }
    for (ReadingsColumn& column : found_.heights) column.unit = column.unit.empty() ? shared : column.unit;
  }

  std::string_view text_;
  const std::string& name_;
  std::size_t sensors_;
  ReadingsTable found_;
  std::vector<TableRow> above_;  // Titles, notes and the header.
  std::vector<Heading> headings_;
};

}  // namespace

bool marks_missing(std::string_view cell) {
  return cell.empty() || is_listed(lowercase(cell),
                                   " nan -nan +nan na n/a #n/a #nv <na> nat null none nil missing - -- – — ? "
                                   "#value! #div/0! #num! ");
}

std::optional<std::pair<double, std::string>> quantity_in_cell(const std::string& cell) {
  if (const std::optional<double> number = number_in_cell(cell))
    return std::isnan(*number) ? std::nullopt : std::optional(std::pair(*number, std::string()));
  const std::size_t digits = std::min(cell.find_first_not_of("+-0123456789.,eE"), cell.size());
  const std::string unit(trimmed(cell.substr(digits)));
  const std::optional<double> number = number_in_cell(cell.substr(0, digits));
  if (!number || unit.size() > 12 || unit.find_first_of("0123456789 \t,;|:/") != std::string::npos)
    return std::nullopt;
  return std::pair(*number, unit);
}

ReadingsTable find_readings_table(std::string_view text, const std::string& name, std::size_t sensors) {
  return TableFinder(text, name, sensors).find();
}

}  // namespace stillfilm
