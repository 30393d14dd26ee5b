#include "case/table_rows.hpp"

#include <algorithm>
#include <charconv>

#include "case/text.hpp"

namespace stillfilm {

std::optional<TableRow> RowReader::next() {
  while (!rest_.empty()) {
    TableRow row{.line = line_};
    skip_padding();
    row.text = rest_;
    // A table that was copied from Markdown stands between fences.
    row.comment = rest_.starts_with("```") || (!opens_with_error_cell() && take('#'));
    do {
      row.cells.push_back(cell(row.comment));
    } while (take(separator_));
    row.text.remove_suffix(rest_.size());
    line_ += int{take('\n')};
    while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
    if (!row.cells.empty()) return row;
  }
  return std::nullopt;
}

bool RowReader::take(char c) {
  if (!rest_.starts_with(c)) return false;
  rest_.remove_prefix(1);
  return true;
}

void RowReader::skip_padding() {
  while (take(' ')) continue;
}

// A spreadsheet's #N/A, #REF! or #### is a broken point, and must not pass for a comment.
bool RowReader::opens_with_error_cell() const {
  const std::string_view word = rest_.substr(0, rest_.find_first_of("\t;|, \n"));
  if (word.size() < 3 || word[0] != '#') return false;
  const std::string_view after = rest_.substr(word.size(), 2);
  if (word.ends_with('#')) return after.size() == 2 && after[0] != '\n' && after[1] >= '0' && after[1] <= '9';
  const bool capitals =
      word.find_first_of("abcdefghijklmnopqrstuvwxyz0123456789-=*") == std::string_view::npos;
  return word.ends_with('!') || word.ends_with('?') || (capitals && word.size() <= 6);
}

// What stands between quotes, if they enclose the whole cell. A stray quote must not swallow later rows.
std::optional<std::string_view> RowReader::quoted_cell(bool in_comment) const {
  if (!rest_.starts_with('"')) return std::nullopt;
  std::size_t end = rest_.find('"', 1);
  while (end != std::string_view::npos && rest_.substr(end).starts_with("\"\""))
    end = rest_.find('"', end + 2);
  if (end == std::string_view::npos) return std::nullopt;
  const char after = end + 1 < rest_.size() ? rest_[end + 1] : '\n';
  if (after != separator_ && after != '\n' && after != ' ') return std::nullopt;
  const std::string_view quoted = rest_.substr(1, end - 1);
  if (in_comment && quoted.find('\n') != std::string_view::npos) return std::nullopt;
  return quoted;
}

std::string RowReader::cell(bool in_comment) {
  skip_padding();
  std::string text;
  if (const auto quoted = quoted_cell(in_comment)) {
    text = *quoted;
    line_ += static_cast<int>(std::ranges::count(text, '\n'));
    rest_.remove_prefix(text.size() + 2);
  }
  for (; !rest_.empty() && rest_[0] != separator_ && rest_[0] != '\n'; rest_.remove_prefix(1))
    text += rest_[0];
  return std::string(trimmed(text));
}

std::optional<double> number_in_cell(std::string cell) {
  if (cell.starts_with("\u2212")) cell.replace(0, 3, "-");
  if (cell.starts_with('+') && !cell.starts_with("+-")) cell.erase(0, 1);
  std::ranges::replace(cell, ',', '.');
  double number = 0;
  const auto [end, error] = std::from_chars(cell.data(), cell.data() + cell.size(), number);
  if (error != std::errc() || end != cell.data() + cell.size()) return std::nullopt;
  return number;
}

std::vector<std::size_t> numeric_columns(const TableRow& row) {
  std::vector<std::size_t> columns;
  for (std::size_t i = 0; i < row.cells.size(); ++i) {
    if (number_in_cell(row.cells[i])) columns.push_back(i);
  }
  return columns;
}

}  // namespace stillfilm
