#include "case/table/layout_columns.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <array>

#include "case/table/cells.hpp"
#include "case/table/words.hpp"
#include "case/text.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

std::vector<std::size_t> columns_named(const std::vector<Heading>& headings, std::string_view axis,
                                       bool bare) {
  std::vector<std::size_t> columns;
  for (std::size_t i = 0; i < headings.size(); ++i) {
    const std::string& cell = headings[i].text;
    const bool matches = bare ? lowercase(cell) == axis
                              : cell.find_first_of("\t;|,") == std::string::npos &&
                                    axes_named_in(cell) == axis && reads_as_headings(cell);
    if (matches) columns.push_back(i);
  }
  return columns;
}

/// Those of x, and those of z. A bare "x" goes before "x (mm)" or "x_pos".
std::array<std::vector<std::size_t>, 2> named_axes(const std::vector<Heading>& headings) {
  std::array<std::vector<std::size_t>, 2> axes;
  for (int i = 0; i < 2; ++i) {
    for (const bool bare : {true, false}) {
      if (axes[i].empty()) axes[i] = columns_named(headings, i == 0 ? "x" : "z", bare);
    }
  }
  return axes;
}

[[noreturn]] void reject_unknown_header(const Table& table, const TableRow& row) {
  table.reject(row.line, fmt::format("\"{}\" is neither a point nor a header with columns named x (downhill) "
                                     "and z (across), in film thicknesses",
                                     excerpt(row.text)));
}

/// The numbers of the first row that has two, or failing that one.
LayoutColumns columns_of_first_point(const Table& table, int dimensions) {
  for (int needed = 2; needed >= dimensions; --needed) {
    for (const TableRow& row : table.outline().sample) {
      LayoutColumns found{.width = row.cells.size()};
      for (std::size_t i = 0; i < row.cells.size() && !row.comment; ++i) {
        if (kind_of_cell(row[i]) == CellKind::number) found.axes.push_back(i);
      }
      if (found.axes.size() > 2)
        table.reject(row.line, fmt::format("{} columns of numbers and no header; add one that names x and z",
                                           found.axes.size()));
      if (std::ssize(found.axes) >= needed) return found;
    }
  }
  throw InputError(table.name() + " holds no positions; it needs columns x and z, and a row for each point");
}

// A comment may name the columns without being split as they are: "# the columns are z, x".
void heed_order_in_notes(const Table& table, LayoutColumns& found) {
  std::string listed, mentioned;
  long first_mention = 0;
  for (const TableRow& note : table.outline().notes) {
    const std::string axes = axes_named_in(note.text);
    if ((axes == "xz" || axes == "zx") && reads_as_headings(note.text)) listed = axes;
    if (mentioned.empty()) first_mention = note.line;
    mentioned += axes;
  }
  found.named = !listed.empty();
  if (listed == "zx") std::swap(found.axes[0], found.axes[1]);
  if (found.named || !mentioned.starts_with('z') || mentioned.find('x') == std::string::npos) return;
  table.reject(first_mention,
               "this suggests that x is not the first column; add a header that names x and z in order");
}

}  // namespace

TableForm layout_form(int dimensions) {
  return {[dimensions](const std::vector<Heading>& headings, std::size_t) {
    const auto [x, z] = named_axes(headings);
    return !x.empty() && (dimensions == 1 || !z.empty());
  }};
}

LayoutColumns find_layout_columns(const Table& table, int dimensions) {
  const TableOutline& outline = table.outline();
  if (table.has_header()) {
    auto [axes, z] = named_axes(table.columns());
    if (axes.empty() || (z.empty() && dimensions > 1)) reject_unknown_header(table, outline.header);
    if (axes.size() > 1 || z.size() > 1) table.reject(outline.header.line, "two columns have the same name");
    axes.insert(axes.end(), z.begin(), z.end());
    return {axes, table.columns().size(), true};
  }
  LayoutColumns found = columns_of_first_point(table, dimensions);
  // A title may be skipped, but not a first point with a typing error.
  for (const TableRow& note : outline.notes) {
    const bool fills_columns = note.cells.size() > found.axes.back() &&
                               (outline.separator != ' ' || note.cells.size() == found.width);
    const bool opens_with_number =
        note[0].find_first_of("0123456789") == 0 && note[0].find(' ') == std::string::npos;
    if (!note.comment && (fills_columns || opens_with_number)) reject_unknown_header(table, note);
  }
  if (found.axes.size() == 2) heed_order_in_notes(table, found);
  return found;
}

}  // namespace stillfilm
