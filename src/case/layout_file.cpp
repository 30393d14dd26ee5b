#include "case/layout_file.hpp"

#include <fmt/core.h>

#include <algorithm>
#include <charconv>
#include <cmath>
#include <optional>

#include "case/text.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

// In the order of trial: a comma may be a decimal mark, and a space may be padding.
constexpr std::string_view separators = "\t;|, ";

struct Row {
  int line = 1;
  bool comment = false;
  std::vector<std::string> cells;  // Trimmed, and without the empty ones at the end.
};

// Reads the rows that are not blank, one at a time.
class RowReader {
 public:
  RowReader(std::string_view text, char separator) : rest_(text), separator_(separator) {}

  std::optional<Row> next() {
    while (!rest_.empty()) {
      Row row{.line = line_};
      skip_padding();
      row.comment = !opens_with_error_cell() && take('#');
      do {
        row.cells.push_back(cell(row.comment));
      } while (take(separator_));
      line_ += int{take('\n')};
      while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
      if (!row.cells.empty()) return row;
    }
    return std::nullopt;
  }

 private:
  bool take(char c) {
    if (!rest_.starts_with(c)) return false;
    rest_.remove_prefix(1);
    return true;
  }

  void skip_padding() {
    while (take(' ')) continue;
  }

  // A spreadsheet's #N/A, #REF! or #### is a broken point, and must not pass for a comment.
  bool opens_with_error_cell() const {
    const std::string_view word = rest_.substr(0, rest_.find_first_of("\t;|, \n"));
    if (word.size() < 3 || word[0] != '#') return false;
    const std::string_view after = rest_.substr(word.size(), 2);
    if (word.ends_with('#'))
      return after.size() == 2 && after[0] != '\n' && after[1] >= '0' && after[1] <= '9';
    const bool capitals =
        word.find_first_of("abcdefghijklmnopqrstuvwxyz0123456789-=*") == std::string_view::npos;
    return word.ends_with('!') || word.ends_with('?') || (capitals && word.size() <= 6);
  }

  // What stands between quotes, if they enclose the whole cell. A stray quote must not swallow later rows.
  std::optional<std::string_view> quoted_cell() const {
    if (!rest_.starts_with('"')) return std::nullopt;
    std::size_t end = rest_.find('"', 1);
    while (end != std::string_view::npos && rest_.substr(end).starts_with("\"\""))
      end = rest_.find('"', end + 2);
    if (end == std::string_view::npos) return std::nullopt;
    const char after = end + 1 < rest_.size() ? rest_[end + 1] : '\n';
    if (after != separator_ && after != '\n' && after != ' ') return std::nullopt;
    return rest_.substr(1, end - 1);
  }

  std::string cell(bool in_comment) {
    skip_padding();
    std::string text;
    if (const auto quoted = in_comment ? std::nullopt : quoted_cell()) {
      text = *quoted;
      line_ += static_cast<int>(std::ranges::count(text, '\n'));
      rest_.remove_prefix(text.size() + 2);
    }
    for (; !rest_.empty() && rest_[0] != separator_ && rest_[0] != '\n'; rest_.remove_prefix(1))
      text += rest_[0];
    return std::string(trimmed(text));
  }

  std::string_view rest_;
  char separator_;
  int line_ = 1;
};

// With either decimal mark.
std::optional<double> number_in_cell(std::string cell) {
  if (cell.starts_with("\u2212")) cell.replace(0, 3, "-");
  if (cell.starts_with('+') && !cell.starts_with("+-")) cell.erase(0, 1);
  std::ranges::replace(cell, ',', '.');
  double number = 0;
  const auto [end, error] = std::from_chars(cell.data(), cell.data() + cell.size(), number);
  if (error != std::errc() || end != cell.data() + cell.size()) return std::nullopt;
  return number;
}

std::vector<std::size_t> numeric_columns(const Row& row) {
  std::vector<std::size_t> columns;
  for (std::size_t i = 0; i < row.cells.size(); ++i) {
    if (number_in_cell(row.cells[i])) columns.push_back(i);
  }
  return columns;
}

std::vector<std::size_t> columns_named(const Row& row, std::string_view title) {
  std::vector<std::size_t> columns;
  for (std::size_t i = 0; i < row.cells.size(); ++i) {
    if (lowercase(row.cells[i]) == title) columns.push_back(i);
  }
  return columns;
}

// "1,250" is 1250 in English and 1.25 in German.
bool may_group_thousands(std::string_view cell) {
  const std::size_t comma = cell.find(',');
  const std::size_t first = cell.find_first_of("0123456789");
  return cell.size() == comma + 4 && first < comma && comma - first <= 3 && cell[first] != '0';
}

class LayoutParser {
 public:
  LayoutParser(std::string_view bytes, const std::string& name, int dimensions)
      : text_(decode_text(bytes, name)), name_(name), dimensions_(dimensions) {}

  std::vector<Point> points() {
    if (!find_header()) find_first_point();
    std::vector<Point> points;
    RowReader rows(text_, separator_);
    while (const auto row = rows.next()) {
      if (row->line < first_line_ || row->comment) continue;
      if (row->cells.size() > width_ && !numeric_columns(*row).empty() &&
          numeric_columns(*row).back() >= width_) {
        fail(row->line,
             fmt::format("has {} cells where {} are expected; with decimal commas, separate the columns "
                         "with semicolons",
                         row->cells.size(), width_));
      }
      points.push_back({coordinate(*row, 0), columns_.size() > 1 ? coordinate(*row, 1) : 0});
    }
    if (points.empty()) throw InputError(name_ + " holds no positions");
    if (first_comma_ > 0 && first_dot_ > 0) {
      fail(std::max(first_comma_, first_dot_), "the file mixes decimal commas and points; use one of them");
    }
    if (first_comma_ > 0 && separator_ != ';' && !comma_is_decimal_) {
      fail(first_comma_,
           "a comma here may mark decimals or thousands; write a decimal point and no grouping");
    }
    return points;
  }

 private:
  [[noreturn]] void fail(int line, std::string_view reason) const {
    throw InputError(fmt::format("{}:{}: {}", name_, line, reason));
  }

  bool find_header() {
    // A comment is a header too, as NumPy writes it, but only when no plain row is.
    for (const bool in_comment : {false, true}) {
      for (int needed = 2; needed >= dimensions_; --needed) {
        for (const char separator : separators) {
          if (find_header(separator, needed, in_comment)) return true;
        }
      }
    }
    return false;
  }

  bool find_header(char separator, int needed, bool in_comment) {
    RowReader rows(text_, separator);
    std::optional<Row> header;
    std::optional<Row> row;
    // The last candidate above the numbers, since a title may mention x and z too.
    while ((row = rows.next())) {
      if (!columns_named(*row, "x").empty() && (needed == 1 || !columns_named(*row, "z").empty())) {
        if (row->comment == in_comment) header = row;
      } else if (!row->comment && (header || numeric_columns(*row).size() == row->cells.size())) {
        break;
      }
    }
    // Prose splits at spaces and commas too, but not into as many cells as the numbers below it.
    const bool may_be_prose = in_comment || separator == ' ';
    if (!header || (may_be_prose && row && row->cells.size() != header->cells.size())) return false;
    columns_ = columns_named(*header, "x");
    const std::vector<std::size_t> z = columns_named(*header, "z");
    if (columns_.size() > 1 || z.size() > 1) fail(header->line, "two columns have the same name");
    columns_.insert(columns_.end(), z.begin(), z.end());
    separator_ = separator;
    first_line_ = header->line + 1;
    width_ = header->cells.size();
    return true;
  }

  // With no header, the separator is the one under which numbers appear first.
  void find_first_point() {
    std::optional<Row> first;
    for (int needed = 2; needed >= dimensions_ && !first; --needed) {
      for (const char separator : separators) {
        RowReader rows(text_, separator);
        std::optional<Row> row;
        const auto is_point = [&] {
          const auto numbers = std::ssize(numeric_columns(*row));
          return !row->comment && numbers >= needed &&
                 (separator != ' ' || numbers == std::ssize(row->cells));
        };
        while ((row = rows.next()) && !is_point()) continue;
        if (!row || (first && first->line <= row->line)) continue;
        first = row;
        separator_ = separator;
      }
    }
    if (!first)
      throw InputError(name_ + " holds no positions; it needs columns x and z, and a row for each point");
    columns_ = numeric_columns(*first);
    first_line_ = first->line;
    width_ = first->cells.size();
    reject_unknown_header();
    if (columns_.size() > 2) {
      fail(first_line_,
           fmt::format("{} columns of numbers and no header; add one that names x and z", columns_.size()));
    }
  }

  // A title may be skipped, but neither a header with other names nor a first point with a typing error.
  void reject_unknown_header() const {
    RowReader rows(text_, separator_);
    for (auto row = rows.next(); row && row->line < first_line_; row = rows.next()) {
      const bool fills_columns =
          row->cells.size() > columns_.back() && (separator_ != ' ' || row->cells.size() == width_);
      const bool opens_with_number =
          row->cells[0].find_first_of("0123456789") == 0 && row->cells[0].find(' ') == std::string::npos;
      if (row->comment || (!fills_columns && !opens_with_number)) continue;
      fail(row->line,
           "is neither a point nor a header with columns named x (downhill) and z (across), in film "
           "thicknesses");
    }
  }

  double coordinate(const Row& row, std::size_t axis) {
    const char title = axis == 0 ? 'x' : 'z';
    const std::string cell = columns_[axis] < row.cells.size() ? row.cells[columns_[axis]] : "";
    const std::optional<double> number = number_in_cell(cell);
    if (cell.empty()) fail(row.line, fmt::format("{} is missing", title));
    if (!number || !std::isfinite(*number)) {
      fail(row.line, fmt::format("{} = \"{}\" is not a finite number", title, excerpt(cell)));
    }
    if (cell.find('.') != std::string::npos && first_dot_ == 0) first_dot_ = row.line;
    if (cell.find(',') != std::string::npos) {
      if (first_comma_ == 0) first_comma_ = row.line;
      comma_is_decimal_ = comma_is_decimal_ || !may_group_thousands(cell);
    }
    return *number;
  }

  std::string text_;
  std::string name_;
  int dimensions_;
  char separator_ = ',';
  std::vector<std::size_t> columns_;  // Of x, and of z if there is one.
  std::size_t width_ = 0;
  int first_line_ = 0;
  int first_dot_ = 0;
  int first_comma_ = 0;
  bool comma_is_decimal_ = false;
};

}  // namespace

std::vector<Point> parse_layout(std::string_view bytes, const std::string& name, int dimensions) {
  return LayoutParser(bytes, name, dimensions).points();
}

}  // namespace stillfilm
