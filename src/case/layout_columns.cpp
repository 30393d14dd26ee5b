#include "case/layout_columns.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "case/layout_words.hpp"
#include "case/text.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

// In the order of trial: a comma may be a decimal mark, and a space may be padding.
constexpr std::string_view separators = "\t;|, ";

struct HeaderForm {
  char separator;
  int needed;  // 1 for x, 2 for x and z.
  bool in_comment;
  bool bare;  // "x", and not "x (h)" or "x_pos".
};

std::vector<std::size_t> columns_named(const TableRow& row, std::string_view axis, bool bare) {
  std::vector<std::size_t> columns;
  for (std::size_t i = 0; i < row.cells.size(); ++i) {
    const std::string& cell = row.cells[i];
    const bool matches = bare ? lowercase(cell) == axis
                              : cell.find_first_of("\t;|,") == std::string::npos &&
                                    axes_named_in(cell) == axis && reads_as_headings(cell);
    if (matches) columns.push_back(i);
  }
  return columns;
}

// Cut at its commas, "4,5 3,5" leaves "5 3" in the middle.
bool holds_spaced_numbers(const std::string& cell) {
  const std::optional<TableRow> parts = RowReader(cell, ' ').next();
  return parts && !parts->comment && parts->cells.size() > 1 &&
         numeric_columns(*parts).size() == parts->cells.size();
}

class ColumnFinder {
 public:
  ColumnFinder(std::string_view text, const std::string& name, int dimensions)
      : text_(text), name_(name), dimensions_(dimensions) {}

  LayoutColumns find() {
    if (find_header()) return found_;
    find_first_point();
    reject_unknown_header();
    if (found_.axes.size() > 2) {
      reject_layout_line(
          name_, found_.first_line,
          fmt::format("{} columns of numbers and no header; add one that names x and z", found_.axes.size()));
    }
    if (found_.axes.size() == 2) heed_order_in_notes();
    return found_;
  }

 private:
  bool find_header() {
    // A comment is a header too, as NumPy writes it, but only when no plain row is.
    for (const bool bare : {true, false}) {
      for (const bool in_comment : {false, true}) {
        for (int needed = 2; needed >= dimensions_; --needed) {
          for (const char separator : separators) {
            if (find_header({separator, needed, in_comment, bare})) return true;
          }
        }
      }
    }
    return false;
  }

  bool find_header(HeaderForm form) {
    RowReader rows(text_, form.separator);
    std::optional<TableRow> header;
    std::optional<TableRow> row;
    // The last candidate above the numbers, since a title may mention x and z too.
    while ((row = rows.next())) {
      if (!form.bare && row->line > most_title_lines) break;
      if (!columns_named(*row, "x", form.bare).empty() &&
          (form.needed == 1 || !columns_named(*row, "z", form.bare).empty())) {
        if (row->comment == form.in_comment) header = row;
      } else if (!row->comment && (header || numeric_columns(*row).size() == row->cells.size())) {
        break;
      }
    }
    // Prose splits at spaces and commas too, but not into as many cells as the numbers below it.
    const bool may_be_prose = form.in_comment || form.separator == ' ';
    if (!header || (may_be_prose && row && row->cells.size() != header->cells.size())) return false;
    if (!form.bare && row && numeric_columns(*row).empty()) return false;
    std::vector<std::size_t> axes = columns_named(*header, "x", form.bare);
    const std::vector<std::size_t> z = columns_named(*header, "z", form.bare);
    if (axes.size() > 1 || z.size() > 1)
      reject_layout_line(name_, header->line, "two columns have the same name");
    axes.insert(axes.end(), z.begin(), z.end());
    found_ = {form.separator, axes, header->cells.size(), header->line + 1, *header, true};
    return true;
  }

  // With no header, the separator is the one under which numbers appear first.
  void find_first_point() {
    std::optional<TableRow> first;
    for (int needed = 2; needed >= dimensions_ && !first; --needed) {
      for (const char separator : separators) {
        RowReader rows(text_, separator);
        std::optional<TableRow> row;
        const auto is_point = [&] {
          const auto numbers = std::ssize(numeric_columns(*row));
          return !row->comment && numbers >= needed &&
                 (separator != ' ' || numbers == std::ssize(row->cells)) &&
                 (separator != ',' || std::ranges::none_of(row->cells, holds_spaced_numbers));
        };
        while ((row = rows.next()) && !is_point()) continue;
        if (!row || (first && first->line <= row->line)) continue;
        first = row;
        found_.separator = separator;
      }
    }
    if (!first)
      throw InputError(name_ + " holds no positions; it needs columns x and z, and a row for each point");
    found_.axes = numeric_columns(*first);
    found_.first_line = first->line;
    found_.width = first->cells.size();
  }

  // A title may be skipped, but neither a header with other names nor a first point with a typing error.
  void reject_unknown_header() const {
    RowReader rows(text_, found_.separator);
    for (auto row = rows.next(); row && row->line < found_.first_line; row = rows.next()) {
      const bool fills_columns = row->cells.size() > found_.axes.back() &&
                                 (found_.separator != ' ' || row->cells.size() == found_.width);
      const bool opens_with_number =
          row->cells[0].find_first_of("0123456789") == 0 && row->cells[0].find(' ') == std::string::npos;
      if (row->comment || (!fills_columns && !opens_with_number)) continue;
      reject_layout_line(
          name_, row->line,
          fmt::format("\"{}\" is neither a point nor a header with columns named x (downhill) and "
                      "z (across), in film thicknesses",
                      excerpt(row->text)));
    }
  }

  // A comment may name the columns without being split as they are: "# columns: z, x" above "4 3".
  void heed_order_in_notes() {
    std::string listed;
    std::string mentioned;
    int first_mention = 0;
    RowReader rows(text_, found_.separator);
    for (auto row = rows.next(); row && row->line < found_.first_line; row = rows.next()) {
      const std::string axes = axes_named_in(row->text);
      if ((axes == "xz" || axes == "zx") && reads_as_headings(row->text)) listed = axes;
      if (mentioned.empty()) first_mention = row->line;
      mentioned += axes;
    }
    found_.named = !listed.empty();
    if (listed == "zx") std::swap(found_.axes[0], found_.axes[1]);
    if (found_.named || !mentioned.starts_with('z') || mentioned.find('x') == std::string::npos) return;
    reject_layout_line(
        name_, first_mention,
        "this suggests that x is not the first column; add a header that names x and z in order");
  }

  // Reading every cell of a long file for its words would be slow.
  static constexpr int most_title_lines = 1000;

  std::string_view text_;
  const std::string& name_;
  int dimensions_;
  LayoutColumns found_;
};

}  // namespace

std::string at_line(const std::string& name, int line, std::string_view reason) {
  return fmt::format("{}:{}: {}", name, line, reason);
}

void reject_layout_line(const std::string& name, int line, std::string_view reason) {
  throw InputError(at_line(name, line, reason));
}

LayoutColumns find_layout_columns(std::string_view text, const std::string& name, int dimensions) {
  return ColumnFinder(text, name, dimensions).find();
}

}  // namespace stillfilm
