// The schema of a table of positions.
#include <fmt/format.h>

#include <algorithm>
#include <array>
#include <cmath>
#include <span>

#include "case/layout_file.hpp"
#include "case/table/cells.hpp"
#include "case/table/layout_columns.hpp"
#include "case/table/words.hpp"
#include "case/text.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

class LayoutParser {
 public:
  LayoutParser(std::string_view bytes, const std::string& name, int dimensions, const Units& units)
      : table_(bytes_of_text(bytes), name, layout_form(dimensions)),
        dimensions_(dimensions),
        units_(units),
        columns_(find_layout_columns(table_, dimensions)) {}

  std::vector<Point> points() {
    collect_rows();
    drop_summaries();
    if (rows_.empty()) throw InputError(table_.name() + " holds no positions");
    settle_marked_rows();
    read_unit_column();
    for (const TableRow& row : rows_) points_.push_back(point_in(row));
    reject_unclear_decimal_marks();
    doubt_last_row_of_sums();
    if (!table_.has_header()) doubt_column_numbers();
    if (!columns_.named && dimensions_ == 1 && columns_.axes.size() == 2) reject_unclear_second_column();
    for (Value& point : typed_.items) {
      for (int axis = 0; Value & value : point.items) {
        const std::string unit = axis_units_[axis++].value_or("");
        if (!unit.empty() && value.kind == Value::Kind::real)
          value = {.kind = Value::Kind::text, .text = fmt::format("{} {}", value.real, unit)};
      }
    }
    for (std::size_t i = 0; i < points_.size(); ++i) {
      const Value point = units_.bare(typed_.items[i], Dimension::length);
      points_[i] = {point.items[0].real, point.items[1].real};
    }
    return points_;
  }

  const Value& typed() const { return typed_; }

  const std::vector<std::string>& doubts() const { return table_.doubts(); }

 private:
  [[noreturn]] void fail(long line, std::string_view reason) const { table_.reject(line, reason); }
  void doubt(long line, std::string_view reason) { table_.doubt(line, reason); }

  void drop_summaries() {
    std::erase_if(rows_, [&](const TableRow& row) {
      const auto label = std::ranges::find_if(row.cells, labels_a_summary);
      if (label == row.cells.end()) return false;
      doubt(row.line, fmt::format("\"{}\" labels a summary of the other rows, so this row is left out; "
                                  "remove it, or rename it if it is a point",
                                  excerpt(*label)));
      return true;
    });
  }

  // Every unit that the file states, wherever it does, comes here.
  void adopt_unit(const std::string& unit, std::string_view text, long line,
                  std::optional<std::size_t> only_axis = {}) {
    if (unit.empty()) return;
    require_length(unit, line);
    const std::string before = lowercase(text).substr(0, lowercase(text).rfind(unit));
    if (const auto last = before.find_last_not_of(" /*");
        last != std::string::npos && before.size() < text.size() && is_digit(before[last]))
      fail(line,
           fmt::format("the positions seem to be in a multiple of \"{}\"; give them in a plain unit", unit));
    for (std::size_t axis = 0; axis < 2; ++axis) {
      if (only_axis && axis != *only_axis) continue;
      const std::string other = axis_units_[axis].value_or(unit);
      if (other.empty() ||
          units_.size_of(other, Dimension::length) != units_.size_of(unit, Dimension::length))
        fail(line, fmt::format("the unit \"{}\" conflicts with another that the file gives", unit));
      axis_units_[axis] = unit;
    }
  }

  void require_length(const std::string& unit, long line) const {
    try {
      units_.size_of(unit, Dimension::length);
    } catch (const WrongUnit& wrong) {
      fail(line, fmt::format("the positions seem to be in \"{}\", not in film thicknesses, but {}",
                             excerpt(unit), wrong.what()));
    }
  }

  bool is_axis(std::size_t column) const { return std::ranges::count(columns_.axes, column) > 0; }

  void collect_rows() {
    const TableOutline& outline = table_.outline();
    const auto take = [&](const TableRow& row, bool is_note) {
      if (row.comment ? row.line > outline.header.line && is_marked_point(row) : !is_note) {
        rows_.push_back(row);
      } else if (const std::string unit = unit_named_in(row.text); !unit.empty()) {
        adopt_unit(unit, row.text, row.line);
        doubt(
            row.line,
            fmt::format("the positions are taken to be in \"{0}\"; to be sure, head their column \"x ({0})\"",
                        unit));
      }
    };
    if (table_.has_header()) read_header_units();
    for (const TableRow& note : outline.notes) take(note, true);
    while (const TableRow* row = table_.next()) {
      if (!row->cells.empty() && row->cells != outline.header.cells) take(*row, false);
    }
  }

  // Other columns may have any unit, but one at the end of "x, z (mm)" or "x, z, mm" is for the positions.
  void read_header_units() {
    const std::vector<Heading>& headings = table_.columns();
    for (std::size_t axis = 0; axis < columns_.axes.size(); ++axis) {
      const Heading& heading = headings[columns_.axes[axis]];
      adopt_unit(heading.unit, heading.text, heading.line, axis);
    }
    for (std::size_t axis = 0; axis < columns_.axes.size(); ++axis) {
      if (!axis_units_[axis])
        axis_units_[axis] = headings[columns_.axes[axis]].says_unit ? "" : axis_units_[1 - axis];
    }
    for (std::size_t i = 0; i < headings.size(); ++i) {
      const std::string& cell = headings[i].text;
      const std::string axes = axes_named_in(cell);
      const bool about_positions = axes.empty() ? cell.size() > 1 : axes == "z" && columns_.axes.size() == 1;
      if (!is_axis(i) && about_positions && reads_as_headings(cell))
        adopt_unit(unit_named_in(cell), cell, table_.outline().header.line);
    }
  }

  // A row such as "#1,4,3", whose # may belong to its label.
  bool is_marked_point(const TableRow& row) const {
    if (is_axis(0) || row[0].empty() || !row.text.substr(1).starts_with(row.cells[0])) return false;
    return std::ranges::any_of(columns_.axes,
                               [&](std::size_t i) { return number_in_cell(row[i]).has_value(); });
  }

  // Labels share their style, while points that are commented out are the exception. "#2" could well be
  // either.
  void settle_marked_rows() {
    const std::size_t marked = std::ranges::count(rows_, true, &TableRow::comment);
    const bool most = 2 * marked > rows_.size();
    const bool numbered = std::ranges::any_of(
        rows_, [](const TableRow& row) { return row.comment && is_all_digits(row.cells[0]); });
    if (marked == rows_.size() || (most && numbered)) return;
    if (most || numbered) {
      const TableRow& row = *std::ranges::find(rows_, true, &TableRow::comment);
      fail(row.line,
           fmt::format("\"#{}\" may be a label or start a comment; remove the # to keep this point, or "
                       "put a space after it to leave the point out",
                       excerpt(row.cells[0])));
    }
    std::erase_if(rows_, [](const TableRow& row) { return row.comment; });
  }

  // A column that repeats a unit, as in "4,3,mm", unless it follows some other number.
  void read_unit_column() {
    const TableRow& first = rows_.front();
    for (std::size_t i = 0; i < first.cells.size(); ++i) {
      const bool after_other_number = i > 1 && !is_axis(i - 1) && number_in_cell(first.cells[i - 1]);
      if (is_axis(i) || after_other_number || !reads_as_headings(first.cells[i])) continue;
      if (std::ranges::all_of(rows_, [&](const TableRow& row) { return row[i] == first.cells[i]; }))
        adopt_unit(unit_named_in(first[i]), first[i], first.line);
    }
  }

  Point point_in(const TableRow& row) {
    const std::size_t width = std::min(columns_.width, row.cells.size());
    if (std::any_of(row.cells.begin() + width, row.cells.end(), number_in_cell)) {
      fail(row.line,
           fmt::format("has {} cells where {} are expected; with decimal commas, separate the columns "
                       "with semicolons",
                       row.cells.size(), columns_.width));
    }
    typed_.items.push_back(
        {.kind = Value::Kind::list, .items = {{.kind = Value::Kind::real}, {.kind = Value::Kind::real}}});
    return {coordinate(row, 0), columns_.axes.size() > 1 ? coordinate(row, 1) : 0};
  }

  double coordinate(const TableRow& row, std::size_t axis) {
    const char title = axis == 0 ? 'x' : 'z';
    const std::string_view cell = row[columns_.axes[axis]];
    const std::optional<CellQuantity> quantity = quantity_in_cell(cell);
    if (cell.empty()) fail(row.line, fmt::format("{} is missing", title));
    if (!quantity || kind_of_cell(cell) != CellKind::number) {
      fail(row.line, fmt::format("{} = \"{}\" is not a finite number in plain digits, such as 1028.5", title,
                                 excerpt(cell)));
    }
    const double number = quantity->number;
    const std::string unit = lowercase(quantity->unit);
    if (!unit.empty()) require_length(unit, row.line);
    if (cell.find('.') != std::string::npos && first_dot_ == 0) first_dot_ = row.line;
    if (cell.find(',') != std::string::npos) {
      if (first_comma_ == 0) first_comma_ = row.line;
      comma_is_decimal_ = comma_is_decimal_ || !may_group_thousands(cell, ',');
    }
    typed_.items.back().items[axis] =
        unit.empty() ? Value{.kind = Value::Kind::real, .real = number}
                     : Value{.kind = Value::Kind::text, .text = fmt::format("{} {}", number, unit)};
    if (!axis_units_[axis] && number != 0) (unit.empty() ? first_bare_ : first_with_unit_) = row.line;
    if (first_bare_ > 0 && first_with_unit_ > 0)
      fail(row.line, "some positions have a unit and some have none; give it to all, or in the header");
    return number;
  }

  void reject_unclear_decimal_marks() const {
    if (first_comma_ > 0 && first_dot_ > 0) {
      fail(std::max(first_comma_, first_dot_), "the file mixes decimal commas and points; use one of them");
    }
    if (first_comma_ > 0 && table_.outline().separator != ';' && !comma_is_decimal_) {
      fail(first_comma_,
           "a comma here may mark decimals or thousands; write a decimal point and no grouping");
    }
  }

  // Totals under any label, or none. Points of a lattice add up by chance, as 8 + 16 = 24 does, so it takes a
  // label unlike the others, or many numbers.
  void doubt_last_row_of_sums() {
    const auto others = std::span(points_).first(points_.size() - 1);
    Point sum;
    for (const Point point : others) sum = {sum.x + point.x, sum.z + point.z};
    const auto agree = [](double a, double b) { return std::abs(a - b) <= 1e-6 * std::abs(b); };
    if (others.size() < 2 || !agree(points_.back().x, sum.x) || !agree(points_.back().z, sum.z)) return;
    const auto label_kind = [](const TableRow& row) {
      return std::pair(row.cells[0].empty(), row.cells[0].find_first_of("0123456789") == std::string::npos);
    };
    const bool odd_label = std::ranges::count(rows_, label_kind(rows_.back()), label_kind) == 1 &&
                           label_kind(rows_[0]) == label_kind(rows_[1]);
    const bool many =
        std::ranges::all_of(others, [](Point p) { return p.x > 0; }) && others.size() >= (sum.z > 0 ? 3 : 5);
    if (!odd_label && !many) return;
    doubt(rows_.back().line,
          "this row is taken as a point, but is the sum of those above; remove it, or move it up if it is a "
          "point");
  }

  // pandas heads columns that have no names with their numbers.
  void doubt_column_numbers() {
    std::vector<std::size_t> axes = columns_.axes;
    std::ranges::sort(axes);
    const auto has_fraction = [&](const TableRow& row) { return !is_all_digits(row[axes[0]]); };
    if (rows_.size() < 2 || rows_[0].cells[axes[0]] != "0") return;
    // A lone 0 is a likely position, unless it is written unlike all the others.
    if (axes.size() > 1 ? rows_[0].cells[axes[1]] != "1"
                        : !std::all_of(rows_.begin() + 1, rows_.end(), has_fraction))
      return;
    doubt(rows_[0].line, fmt::format("\"{}\" is taken as a point, but may be the column numbers that pandas "
                                     "writes; replace it with a header that "
                                     "names {}, or put one above it if it is a point",
                                     excerpt(rows_[0].text), axes.size() > 1 ? "x and z" : "x"));
  }

  // A two-dimensional film needs only x, so two columns without names need not be x and z.
  void reject_unclear_second_column() const {
    const auto may_be_one_number = [&](const TableRow& row) {
      const std::string_view x = row[columns_.axes[0]], z = row[columns_.axes[1]];
      return x.find('.') == std::string::npos && is_all_digits(z) &&
             row.text.find(fmt::format("{},{}", x, z)) != std::string_view::npos;
    };
    const auto with_z = std::ranges::find_if(points_, [](Point p) { return p.z != 0; });
    if (with_z == points_.end()) return;
    if (std::ranges::all_of(rows_, may_be_one_number)) {
      const TableRow& row = rows_[with_z - points_.begin()];
      fail(row.line,
           fmt::format("\"{}\" is ambiguous: it may be x with a decimal comma, or x and z; add the header "
                       "x or x,z",
                       excerpt(row.text)));
    }
    const auto breaks_count = [](Point a, Point b) { return b.x != a.x + 1 || b.z == a.z; };
    if (points_.size() > 1 && (points_[0].x == 0 || points_[0].x == 1) &&
        std::ranges::adjacent_find(points_, breaks_count) == points_.end()) {
      fail(rows_[0].line,
           "the first column is ambiguous: it may be x, or count the rows; add a header that names x");
    }
  }

  Table table_;
  int dimensions_;
  Units units_;
  std::array<std::optional<std::string>, 2> axis_units_;  // "" for film thicknesses.
  Value typed_{.kind = Value::Kind::list};
  LayoutColumns columns_;
  std::vector<TableRow> rows_;  // One for each point.
  std::vector<Point> points_;
  long first_bare_ = 0;
  long first_with_unit_ = 0;
  long first_dot_ = 0;
  long first_comma_ = 0;
  bool comma_is_decimal_ = false;
};

}  // namespace

std::vector<Point> parse_layout(std::string_view bytes, const std::string& name, int dimensions,
                                std::vector<std::string>* doubts, const Units* units, Value* typed) {
  LayoutParser parser(bytes, name, dimensions, units != nullptr ? *units : Units(Scales()));
  std::vector<Point> points = parser.points();
  if (doubts != nullptr) *doubts = parser.doubts();
  if (typed != nullptr) *typed = parser.typed();
  return points;
}

}  // namespace stillfilm
