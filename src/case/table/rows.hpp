// The rows and cells of a table that was saved as text.
#pragma once

#include <optional>
#include <string_view>
#include <vector>

namespace stillfilm {

/// In the order of trial: a comma may be a decimal mark, and a space may be padding.
inline constexpr std::string_view table_separators = "\t;|, ";

/// It refers to the text that it was read from.
struct TableRow {
  long line = 0;
  bool comment = false;
  std::string_view text;                ///< As written, with the # of a comment.
  std::vector<std::string_view> cells;  ///< Trimmed, and without the empty ones at the end.
  std::size_t width = 0;                ///< With them.

  /// Empty beyond the end of the row.
  std::string_view operator[](std::size_t column) const {
    return column < cells.size() ? cells[column] : std::string_view();
  }
};

class RowReader {
 public:
  /// A quoted cell may hold line ends, within this many bytes.
  static constexpr std::size_t longest_quote = 1U << 14U;

  RowReader(std::string_view text, char separator, long line = 1)
      : rest_(text), separator_(separator), line_(line) {}

  /// Blank rows too. It reuses the memory of `row`.
  bool next(TableRow& row);

  std::string_view rest() const { return rest_; }
  long line() const { return line_; }

 private:
  bool take(std::string_view mark);
  void skip_padding();
  bool take_comment_mark();
  bool opens_with_error_cell() const;
  std::optional<std::string_view> quoted_cell(bool in_comment);
  std::string_view plain_cell();

  std::string_view rest_;
  char separator_;
  long line_;
};

/// The first row of `text`.
TableRow split_row(std::string_view text, char separator, long line = 1);

/// The text from one cell to a later one of the same row.
inline std::string_view spanning(std::string_view first, std::string_view last) {
  return {first.begin(), last.end()};
}

}  // namespace stillfilm
