#include "case/table/rows.hpp"

#include <algorithm>

#include "case/table/cells.hpp"
#include "case/table/words.hpp"
#include "case/text.hpp"

namespace stillfilm {
namespace {

// Between spaces, "1.2 mm 1.3 mm" is two cells, and "1:00:00 PM" one. A lone unit may be for the whole row.
void join_units(std::vector<std::string_view>& cells) {
  const auto is_unit = [&](std::size_t i) {
    return !cells[i].empty() && cells[i][0] > '9' && kind_of_unit(cells[i]) != UnitKind::none &&
           number_in_cell(cells[i - 1]);
  };
  int units = 0;
  for (std::size_t i = 1; i < cells.size() && units < 2; ++i) units += int{is_unit(i)};
  std::size_t kept = 1;
  for (std::size_t i = 1; i < cells.size(); ++i) {
    if ((units > 1 && is_unit(i)) || ((cells[i] == "AM" || cells[i] == "PM") && time_of_day(cells[i - 1]))) {
      cells[kept - 1] = spanning(cells[kept - 1], cells[i]);
    } else {
      cells[kept++] = cells[i];
    }
  }
  cells.resize(kept);
}

}  // namespace

bool RowReader::next(TableRow& row) {
  if (rest_.empty()) return false;
  row.line = line_;
  row.cells.clear();
  skip_padding();
  row.text = rest_;
  row.comment = take_comment_mark();
  for (bool more = true; more;) {
    skip_padding();
    const std::optional<std::string_view> quoted =
        rest_.starts_with('"') ? quoted_cell(row.comment) : std::nullopt;
    row.cells.push_back(quoted ? *quoted : plain_cell());
    more = !rest_.empty() && rest_[0] != '\n';
    if (more) rest_.remove_prefix(1);
  }
  row.text.remove_suffix(rest_.size());
  line_ += int{take("\n")};
  if (separator_ == ' ') join_units(row.cells);
  row.width = row.cells.size();
  while (!row.cells.empty() && row.cells.back().empty()) row.cells.pop_back();
  if (separator_ == ' ') row.width = row.cells.size();
  return true;
}

bool RowReader::take(std::string_view mark) {
  if (!rest_.starts_with(mark)) return false;
  rest_.remove_prefix(mark.size());
  return true;
}

void RowReader::skip_padding() {
  while (rest_.starts_with(' ') || (separator_ == ' ' && rest_.starts_with('\t'))) rest_.remove_prefix(1);
}

bool RowReader::take_comment_mark() {
  // A table that was copied from Markdown stands between fences.
  if (rest_.starts_with("```") || take("% ") || take("//")) return true;
  if (!rest_.starts_with('#') || opens_with_error_cell()) return false;
  while (take("#")) continue;
  return true;
}

// A spreadsheet's #N/A, #REF! or #### is a broken value, and must not pass for a comment.
bool RowReader::opens_with_error_cell() const {
  const std::string_view word = rest_.substr(0, rest_.find_first_of("\t;|, \n"));
  if (word.size() < 3) return false;
  const std::string_view after = rest_.substr(word.size(), 2);
  if (word.ends_with('#')) return after.size() == 2 && after[0] != '\n' && is_digit(after[1]);
  const bool capitals =
      word.find_first_of("abcdefghijklmnopqrstuvwxyz0123456789-=*") == std::string_view::npos;
  return word.ends_with('!') || word.ends_with('?') || (capitals && word.size() <= 6);
}

// What stands between quotes, if they enclose the whole cell. A stray quote must not swallow later rows.
std::optional<std::string_view> RowReader::quoted_cell(bool in_comment) {
  const std::string_view near = rest_.substr(0, longest_quote);
  std::size_t end = near.find('"', 1);
  while (end != std::string_view::npos && near.substr(end).starts_with("\"\"")) end = near.find('"', end + 2);
  if (end == std::string_view::npos) return std::nullopt;
  const std::size_t next =
      separator_ == ' ' ? end + 1 : std::min(rest_.find_first_not_of(' ', end + 1), rest_.size());
  if (next < rest_.size() && rest_[next] != separator_ && rest_[next] != '\n') return std::nullopt;
  const std::string_view quoted = rest_.substr(1, end - 1);
  const long lines = std::ranges::count(quoted, '\n');
  if (in_comment && lines > 0) return std::nullopt;
  line_ += lines;
  rest_.remove_prefix(next);
  return quoted.empty() || (is_digit(quoted.front()) && is_digit(quoted.back())) ? quoted : trimmed(quoted);
}

std::string_view RowReader::plain_cell() {
  const char separator = separator_, also = separator == ' ' ? '\t' : '\n';
  const auto end =
      std::ranges::find_if(rest_, [=](char c) { return c == separator || c == '\n' || c == also; });
  const std::string_view cell(rest_.begin(), end);
  rest_.remove_prefix(cell.size());
  // Bytes beyond ASCII may be part of a no-break space.
  const auto is_visible = [](char c) { return c > ' ' && (c & 0x80) == 0; };
  return cell.empty() || (is_visible(cell.front()) && is_visible(cell.back())) ? cell : trimmed(cell);
}

TableRow split_row(std::string_view text, char separator, long line) {
  TableRow row;
  RowReader(text, separator, line).next(row);
  return row;
}

}  // namespace stillfilm
