#include "case/table/outline.hpp"

#include <algorithm>
#include <span>

#include "case/table/cells.hpp"
#include "case/table/separator.hpp"
#include "case/table/words.hpp"
#include "case/text.hpp"

namespace stillfilm {
namespace {

struct RowShape {
  std::size_t numbers = 0, words = 0, times = 0;
  CellKind opening = CellKind::empty;  ///< Of its first cell that is not empty.

  explicit RowShape(const TableRow& row) {
    for (const std::string_view cell : row.cells) {
      const CellKind kind = kind_of_cell(cell);
      numbers += int{kind == CellKind::number};
      times += int{kind == CellKind::date_or_time};
      words += int{kind == CellKind::word};
      if (opening == CellKind::empty) opening = kind;
    }
  }

  bool labelled() const { return opening == CellKind::word; }
  bool only_words() const { return labelled() && numbers + times == 0; }
};

/// As Markdown draws it under a header.
bool is_rule(const TableRow& row) {
  return row.text.find_first_not_of("-=+|: \t") == std::string_view::npos &&
         (row.text.find("--") != std::string_view::npos || row.text.find("==") != std::string_view::npos ||
          row.text.starts_with("|-") || row.text.starts_with("|:"));
}

/// Between spaces, "x (mm) z in mm" is two headings.
TableRow with_units_joined(TableRow row) {
  std::vector<std::string_view> cells;
  for (const std::string_view cell : row.cells) {
    const bool open =
        !cells.empty() && cells.back().find_last_of("([") + 1 > cells.back().find_last_of(")]") + 1;
    if (!cells.empty() && (open || cell.find_first_of("([") == 0 || kind_of_unit(cell) != UnitKind::none)) {
      cells.back() = spanning(cells.back(), cell);
    } else {
      cells.push_back(cell);
    }
  }
  row.cells = std::move(cells);
  return row;
}

class OutlineFinder {
 public:
  OutlineFinder(std::string_view text, std::size_t spared, char separator, const TableForm& form)
      : form_(form) {
    found_.separator = separator;
    found_.rest = RowReader(text, separator);
    TableRow row;
    for (std::size_t plain = 0, cells = 0; plain < 5000 && (cells < 200'000 || plain < 8) &&
                                           found_.rest.rest().size() > spared && found_.rest.next(row);) {
      plain += int{!row.comment};
      cells += row.cells.size();
      rows_.push_back(row);
    }
    lift_side_notes();
    for (const TableRow& each : rows_) shapes_.emplace_back(each);
  }

  TableOutline find() && {
    const std::optional<std::size_t> anchor = find_anchor();
    if (!anchor) return std::move(found_);
    const std::optional<std::size_t> header = find_header(*anchor);
    const std::size_t first = header ? first_under(*header, *anchor) : first_without_header(*anchor);
    for (std::size_t i = 0; i < first; ++i) {
      const TableRow& row = rows_[i];
      if (!row.cells.empty() && !is_rule(row) && row.line != found_.header.line &&
          row.line != found_.units.line)
        found_.notes.push_back(row);
    }
    rows_.erase(rows_.begin(), rows_.begin() + first);
    found_.sample = std::move(rows_);
    return std::move(found_);
  }

 private:
  // Some Tektronix oscilloscopes keep their settings in three columns beside each channel's time and value.
  void lift_side_notes() {
    const auto first = std::ranges::find(rows_, false, &TableRow::comment);
    if (first == rows_.end() || (*first)[0] != "Record Length" || !number_in_cell((*first)[3]) ||
        !number_in_cell((*first)[4]))
      return;
    std::vector<std::size_t> starts;
    for (std::size_t i = 0; i < first->cells.size() && starts.size() < 64; ++i) {
      if (first->cells[i] == first->cells[0]) starts.push_back(i);
    }
    for (TableRow& row : std::span(first, rows_.end())) {
      for (const std::size_t i : starts) {
        if (i + 3 >= row.cells.size() || row.cells[i].empty()) continue;
        found_.notes.push_back(
            split_row(spanning(row.cells[i], row.cells[i + 1]), found_.separator, row.line));
        std::fill_n(row.cells.begin() + i, 3, std::string_view());
      }
    }
  }

  /// A row that surely belongs to the table, as it is like most of the later ones.
  std::optional<std::size_t> find_anchor() {
    std::vector<std::size_t> candidates;
    for (const bool comments : {false, true}) {
      if (!candidates.empty()) break;
      for (std::size_t i = 0; i < rows_.size(); ++i) {
        if (rows_[i].comment == comments && shapes_[i].numbers > 0 && !rows_[i].text.starts_with("# "))
          candidates.push_back(i);
      }
    }
    if (candidates.empty()) return first_of_missing_values();
    std::vector<std::size_t> later(candidates.begin() + candidates.size() / 2, candidates.end());
    std::ranges::stable_sort(later, {}, [&](std::size_t i) { return shapes_[i].numbers; });
    const std::size_t usual = later[later.size() / 2], numbers = shapes_[usual].numbers;
    std::erase_if(candidates, [&](std::size_t i) {
      return shapes_[i].numbers < numbers &&
             (2 * shapes_[i].numbers <= numbers || rows_[i].width != rows_[usual].width);
    });
    // Settings have labels. If all rows have, the table begins under the first header that the schema knows.
    auto anchor = std::ranges::find_if(candidates, [&](std::size_t i) { return !shapes_[i].labelled(); });
    found_.width = rows_[anchor == candidates.end() ? usual : *anchor].cells.size();
    widest_ = std::max(found_.width, rows_[usual].width);
    for (std::size_t i = 0; anchor == candidates.end() && i < candidates.back(); ++i) {
      if (!rows_[i].comment && known_header(i)) anchor = std::ranges::upper_bound(candidates, i);
    }
    if (anchor != candidates.end()) return *anchor;
    // Settings above a header with nothing under it.
    for (std::size_t i = candidates.back() + 1; i < rows_.size(); ++i) {
      if (!rows_[i].comment && rows_[i].cells.size() > found_.width && known_header(i)) return std::nullopt;
    }
    return candidates[0];
  }

  std::optional<std::size_t> first_of_missing_values() {
    for (std::size_t i = 0; i < rows_.size(); ++i) {
      if (rows_[i].comment || rows_[i].cells.empty() || shapes_[i].words > 0 || is_rule(rows_[i])) continue;
      found_.width = rows_[i].cells.size();
      return i;
    }
    return std::nullopt;
  }

  /// Row `i`, split so that the schema knows it. It may have a separator of its own.
  std::optional<TableRow> known_header(std::size_t i) const {
    const TableRow& row = rows_[i];
    if (!shapes_[i].only_words() && !(row.comment || found_.separator == ' ')) return std::nullopt;
    for (const char separator : found_.separator + std::string(table_separators)) {
      const TableRow plain = separator == found_.separator ? row : split_row(row.text, separator, row.line);
      // Prose splits too, but seldom into as many cells as the numbers below it.
      const bool may_be_prose = row.comment || separator == ' ' || separator != found_.separator;
      std::vector<TableRow> splits = {plain};
      if (separator == ' ') {
        if (found_.separator != ' ' && row.text.find_first_of(";|,\t") != std::string_view::npos) break;
        if (row.text.find(" (") != std::string_view::npos || row.text.find(" [") != std::string_view::npos)
          splits.clear();
        splits.insert(splits.begin(), with_units_joined(plain));
      }
      for (const TableRow& split : splits) {
        const std::size_t cells = split.cells.size(),
                          width = std::clamp(cells, found_.width, separator == ' ' ? found_.width : widest_);
        const bool fits = may_be_prose ? cells == width : cells >= std::min<std::size_t>(width, 2);
        if (fits && RowShape(split).only_words() && form_.is_header(headings_of(split), width)) return split;
      }
    }
    return std::nullopt;
  }

  /// Rigol's oscilloscopes add settings at the end of such a row.
  bool holds_units(const TableRow& row) const {
    if (found_.separator == ' ' && row.cells.size() > found_.width) return false;
    std::size_t units = 0, harmless = 0, others = 0;
    for (std::size_t i = 0; i < std::min(row.cells.size(), widest_); ++i) {
      const std::string_view cell = row.cells[i];
      if (cell.empty() || (i == 0 && is_listed(lowercase(cell), " unit units einheit sequence "))) continue;
      const bool number = kind_of_cell(cell) == CellKind::number && cell != "1";
      if (number && i < found_.width) return false;
      if (number) continue;
      const bool unit =
          kind_of_unit(cell) != UnitKind::none || with_plain_brackets(cell).find_first_of("([") == 0;
      ++(unit ? units : is_listed(std::string(cell), " - 1 h ") ? harmless : others);
    }
    return units > 0 && units + harmless > others;
  }

  /// The nearest that the schema knows, a plain row before a comment. Failing that, any words on the columns.
  std::optional<std::size_t> find_header(std::size_t anchor) {
    widest_ = std::max(rows_[anchor].width, found_.width);
    std::optional<std::size_t> commented, unknown;
    TableRow comment;
    bool on_the_rows = true, on_units = false;
    for (std::size_t i = anchor; i-- > 0;) {
      const TableRow& row = rows_[i];
      if (row.text.starts_with("***")) break;  // The end of LabVIEW's settings.
      if (row.cells.empty() || is_rule(row)) continue;
      const std::optional<TableRow> known = row.comment && commented ? std::nullopt : known_header(i);
      if (row.comment) {
        if (known) std::tie(commented, comment) = std::pair(i, *known);
        continue;
      }
      const bool units = holds_units(row);
      // Names nearer to the rows give way only to a header that has as many.
      if (known && !units &&
          (!unknown || (on_the_rows && known->cells.size() == rows_[*unknown].cells.size()) ||
           holds_units(rows_[*unknown])))
        return take_header(i, *known, true);
      const bool fills =
          found_.separator == ' ' ? row.cells.size() == found_.width : row.cells.size() >= found_.width;
      if (fills && on_the_rows &&
          (on_units ? shapes_[i].labelled() : !unknown && (units || shapes_[i].only_words())))
        unknown = i;
      on_units = units && unknown == i;
      on_the_rows = on_the_rows && (units || shapes_[i].only_words() || !is_setting(i));
    }
    if (commented && (!unknown || *commented > *unknown || holds_units(rows_[*unknown])))
      return take_header(*commented, comment, true);
    return unknown ? std::optional(take_header(*unknown, rows_[*unknown], false)) : std::nullopt;
  }

  /// If the header is repeated, the table begins at the first.
  std::size_t take_header(std::size_t i, const TableRow& split, bool known) {
    const std::size_t first = std::ranges::find(rows_, rows_[i].text, &TableRow::text) - rows_.begin();
    found_.header = split;
    found_.header.line = rows_[first].line;
    found_.header_is_known = known;
    return first;
  }

  /// All under a header belongs to the table, so that a broken first row is refused and not passed over.
  std::size_t first_under(std::size_t header, std::size_t anchor) {
    std::size_t first = header + 1;
    for (; first < anchor; ++first) {
      const TableRow& row = rows_[first];
      const bool dashes = !form_.has_gaps && !row.cells.empty() &&
                          std::ranges::count(row.cells, "-") == std::ssize(row.cells);
      if (found_.units.cells.empty() && (dashes || holds_units(row)) &&
          (!row.comment || row.cells.size() == found_.header.cells.size())) {
        found_.units = row;
      } else if (row.cells.size() == 1 && row.width > 1 && shapes_[first].only_words() &&
                 found_.header[0].empty()) {
        found_.header.cells[0] = row.cells[0];  // Under two rows of names, pandas gives its index a third.
      } else if (!row.cells.empty() && !row.comment && !is_rule(row)) {
        break;
      }
    }
    return first;
  }

  bool is_setting(std::size_t i) const {
    const TableRow& row = rows_[i];
    return shapes_[i].labelled() && !row[0].empty() && !is_digit(row[0][0]) &&
           (row.cells.size() <= 2 || row.cells.size() < found_.width || shapes_[i].numbers == 0);
  }

  /// Rows with broken or missing values may stand above the anchor.
  std::size_t first_without_header(std::size_t anchor) const {
    std::size_t first = anchor;
    for (std::size_t i = anchor; i-- > 0;) {
      const RowShape& shape = shapes_[i];
      if (rows_[i].cells.empty() || rows_[i].comment) continue;
      const bool like_the_rows = shape.words == 0
                                     ? shape.times < rows_[i].cells.size()
                                     : shape.numbers > 0 && rows_[i].width == rows_[anchor].width &&
                                           (rows_[anchor][0].empty() || !is_setting(i)) &&
                                           shape.words <= shapes_[anchor].words + 1;
      if (!like_the_rows || is_rule(rows_[i])) break;
      first = i;
    }
    return first;
  }

  const TableForm& form_;
  std::vector<TableRow> rows_;
  std::vector<RowShape> shapes_;
  std::size_t widest_ = 0;  // Of the rows, with the empty cells at their end.
  TableOutline found_;
};

/// A header speaks most for a separator that it has too.
int merit_of_header(const TableOutline& outline) {
  const TableRow& header = outline.header;
  if (!outline.header_is_known) return 0;
  return header.cells.size() == 1 || header.text.find(outline.separator) != std::string_view::npos ? 2 : 1;
}

bool may_be_one_column(const TableOutline& outline) {
  return outline.separator == ',' && outline.header.cells.size() < 2 &&
         std::ranges::all_of(outline.sample, [](const TableRow& row) {
           return row.comment || row.cells.empty() || kind_of_cell(trimmed(row.text)) != CellKind::word;
         });
}

}  // namespace

TableOutline outline_of(std::string_view text, std::size_t spared, const TableForm& form) {
  const auto under = [&](char separator) { return OutlineFinder(text, spared, separator, form).find(); };
  const std::string separators = likeliest_separators(text);
  TableOutline outline = under(separators[0]);
  // Where the rows cannot tell, a header can. Their commas may also be decimal marks.
  const bool decimal = may_be_one_column(outline);
  for (const char separator : decimal ? "\t" : separators.substr(1)) {
    TableOutline other = under(separator);
    if (decimal ? other.header_is_known || form.one_column
                : merit_of_header(other) > merit_of_header(outline))
      outline = std::move(other);
  }
  return outline;
}

std::vector<Heading> headings_of(const TableRow& row) {
  std::vector<Heading> headings;
  headings.reserve(row.cells.size());
  for (const std::string_view cell : row.cells) headings.emplace_back(cell, row.line);
  return headings;
}

}  // namespace stillfilm
