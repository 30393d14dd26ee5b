// The one reader of tables: named columns with units, above rows that are read one at a time. What the names
// mean is left to a schema: layout.cpp, heights.cpp or log.cpp. docs/input-files.md lists the forms.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "case/table/notes.hpp"
#include "case/table/outline.hpp"
#include "case/text_stream.hpp"

namespace stillfilm {

class Table {
 public:
  /// Reads only the head of the file. Throws InputError, as all here does, with `name` and the line.
  Table(ByteSource source, const std::string& name, const TableForm& form);
  Table(const Table&) = delete;
  Table& operator=(const Table&) = delete;

  const std::string& name() const { return name_; }
  const TableOutline& outline() const { return outline_; }
  bool has_header() const { return outline_.header.line > 0; }
  /// One for each column, with its unit from the header, a row under it or a row of settings. Blank with no
  /// header.
  const std::vector<Heading>& columns() const { return columns_; }
  const std::vector<TableSetting>& settings() const { return settings_; }

  /// For a header of numbers, which only a schema can tell from a row. Call it before next().
  void take_first_row_as_header();

  /// Blank rows and comments too; null at the end. If the source gave all in one piece the row's text lasts
  /// as long as the table, and otherwise until the next call.
  const TableRow* next();

  /// Whether `row` begins as the header or a note above it does, as where two files were joined. Refuses it
  /// if it names other columns or units.
  bool repeats_head(const TableRow& row) const;

  /// As in `column 2 ("h1")`.
  std::string column_text(std::size_t column) const;
  /// "name:line: reason"
  std::string at_line(long line, std::string_view reason) const;
  [[noreturn]] void reject(long line, std::string_view reason) const;

  /// Adds a warning, for the schema to pass on.
  void doubt(long line, std::string_view reason);
  const std::vector<std::string>& doubts() const { return doubts_; }

 private:
  void fill(std::string& text, long line);
  std::size_t spared() const { return ended_ ? 0 : RowReader::longest_quote; }
  void name_columns();
  void adopt_units(const TableRow& row);

  std::string name_;
  TextStream stream_;
  bool ended_ = false;
  std::string head_, later_;  // Whole lines. The outline refers to the first.
  std::string unfinished_line_;
  TableOutline outline_;
  std::vector<Heading> columns_;
  std::vector<TableSetting> settings_;
  std::size_t sampled_ = 0;
  TableRow row_;
  std::vector<std::string> doubts_;
};

}  // namespace stillfilm
