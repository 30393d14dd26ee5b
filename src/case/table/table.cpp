#include "case/table/table.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "case/limits.hpp"
#include "case/table/cells.hpp"
#include "case/table/column.hpp"
#include "case/table/words.hpp"
#include "case/text.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

/// As LabVIEW's "Y_Unit_Label,mm,mm", whose cells stand above their columns.
bool lists_units(const TableRow& note) {
  return note.cells.size() > 2 && !note.comment && states_unit_of_values(Heading(note[0])) &&
         std::ranges::count(note.cells, note[0]) == 1;
}

}  // namespace

Table::Table(ByteSource source, const std::string& name, const TableForm& form)
    : name_(name), stream_(std::move(source), name) {
  fill(head_, 1);
  outline_ = outline_of(head_, spared(), form);
  settings_ = settings_in(outline_.notes, outline_.separator);
  name_columns();
}

// At least two pieces, so that a source of one piece is read to its end.
void Table::fill(std::string& text, long line) {
  constexpr std::size_t ample = 1U << 20U;
  text += unfinished_line_;
  std::size_t whole = 0;
  for (int pieces = 0; !ended_ && (pieces < 2 || whole < ample); ++pieces) {
    const std::size_t before = text.size();
    ended_ = !stream_.append_to(text);
    if (const std::size_t end = std::string_view(text).substr(before).rfind('\n'); end != std::string::npos)
      whole = before + end + 1;
    if (text.size() - whole > 2 * limits::file_bytes)
      reject(line + std::ranges::count(text, '\n'),
             "this line has no end in sight; a table needs a line for each row");
  }
  unfinished_line_ = ended_ ? "" : text.substr(whole);
  text.resize(text.size() - unfinished_line_.size());
}

void Table::name_columns() {
  const TableRow& header = outline_.header;
  columns_ = headings_of(header);
  if (!has_header()) {
    std::size_t width = 0;
    for (const TableRow& row : outline_.sample) width = std::max(width, row.comment ? 0 : row.cells.size());
    columns_.resize(width);
  }
  // Rigol's oscilloscopes end the header with settings: "tInc = 1e-3", or "Increment" with its value under
  // it.
  while (columns_.size() > outline_.width) {
    const std::size_t last = columns_.size() - 1;
    if (number_in_cell(outline_.units[last])) {
      settings_.push_back({columns_[last], std::string(outline_.units[last])});
    } else if (header[last].find('=') != std::string_view::npos) {
      for (const TableSetting& setting : settings_in({{.line = header.line, .text = header[last]}}, ','))
        settings_.push_back(setting);
    } else {
      break;
    }
    columns_.pop_back();
  }
  adopt_units(outline_.units);
  for (const TableRow& note : outline_.notes) {
    if (lists_units(note)) adopt_units(note);
  }
}

void Table::adopt_units(const TableRow& row) {
  for (std::size_t i = 0; i < std::min(row.cells.size(), columns_.size()); ++i) {
    Heading& column = columns_[i];
    if (row[i].empty() || (i == 0 && (states_unit_of_values(Heading(row[0])) || row[0] == "Sequence")))
      continue;
    const std::string unit = unit_in_cell(row[i]);
    if (column.unit.empty()) {
      column.unit = unit;
      column.line = row.line;
      column.says_unit = true;
    } else if (!unit.empty() && units_conflict(column.unit, unit)) {
      reject(row.line, fmt::format("the unit \"{}\" conflicts with that of {}; keep only the right one",
                                   excerpt(unit), column_text(i)));
    }
  }
}

void Table::take_first_row_as_header() {
  outline_.header = outline_.sample.front();
  outline_.sample.erase(outline_.sample.begin());
  name_columns();
}

const TableRow* Table::next() {
  if (outline_.sample.empty()) return nullptr;
  if (sampled_ < outline_.sample.size()) return &outline_.sample[sampled_++];
  RowReader& reader = outline_.rest;
  if (!ended_ && reader.rest().size() <= spared()) {
    std::string text(reader.rest());
    fill(text, reader.line());
    later_ = std::move(text);
    reader = RowReader(later_, outline_.separator, reader.line());
  }
  return reader.next(row_) ? &row_ : nullptr;
}

bool Table::repeats_head(const TableRow& row) const {
  for (const TableRow* earlier : {&outline_.header, &outline_.units}) {
    if (!row.cells.empty() && row.cells == earlier->cells) return true;
  }
  if (kind_of_cell(row[0]) != CellKind::word) return false;
  const auto note =
      std::ranges::find_if(outline_.notes, [&](const TableRow& each) { return each[0] == row[0]; });
  const bool is_note = note != outline_.notes.end();
  const TableRow* changed = is_note ? (row.cells != note->cells && lists_units(*note) ? &*note : nullptr)
                            : row[0] == outline_.header[0] ? &outline_.header
                            : row[0] == outline_.units[0]  ? &outline_.units
                                                           : nullptr;
  if (changed == nullptr) return is_note;
  reject(row.line, fmt::format("\"{}\" gives other columns or units than line {} does; split the file here",
                               excerpt(row.text), changed->line));
}

std::string Table::column_text(std::size_t column) const {
  const bool named = column < columns_.size() && !columns_[column].text.empty();
  return fmt::format("column {}{}", column + 1,
                     named ? fmt::format(" (\"{}\")", excerpt(columns_[column].text)) : "");
}

std::string Table::at_line(long line, std::string_view reason) const {
  return fmt::format("{}:{}: {}", name_, line, reason);
}

void Table::reject(long line, std::string_view reason) const { throw InputError(at_line(line, reason)); }

void Table::doubt(long line, std::string_view reason) {
  constexpr std::size_t most = 50;
  if (doubts_.size() <= most)
    doubts_.push_back(at_line(line, doubts_.size() < most ? reason : "further warnings are left out"));
}

}  // namespace stillfilm
