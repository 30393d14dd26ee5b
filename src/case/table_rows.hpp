// The rows and cells of a table that was saved as text.
#pragma once

#include <optional>
#include <string>
#include <string_view>
#include <vector>

namespace stillfilm {

struct TableRow {
  int line = 1;
  bool comment = false;
  std::string_view text;           ///< As written, with the # of a comment.
  std::vector<std::string> cells;  ///< Trimmed, and without the empty ones at the end.
};

/// Reads the rows that are not blank, one at a time.
class RowReader {
 public:
  RowReader(std::string_view text, char separator) : rest_(text), separator_(separator) {}

  std::optional<TableRow> next();

 private:
  bool take(char c);
  void skip_padding();
  bool opens_with_error_cell() const;
  std::optional<std::string_view> quoted_cell(bool in_comment) const;
  std::string cell(bool in_comment);

  std::string_view rest_;
  char separator_;
  int line_ = 1;
};

/// Empty beyond the end of the row.
inline std::string cell_at(const TableRow& row, std::size_t column) {
  return column < row.cells.size() ? row.cells[column] : "";
}

/// With either decimal mark.
std::optional<double> number_in_cell(std::string cell);
std::vector<std::size_t> numeric_columns(const TableRow& row);

}  // namespace stillfilm
