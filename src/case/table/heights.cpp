// The schema of a surface: columns of x, z and h, or a matrix.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "case/heights/height_samples.hpp"
#include "case/table/cells.hpp"
#include "case/table/column.hpp"
#include "case/table/words.hpp"
#include "case/text.hpp"

namespace stillfilm {
namespace {

/// 'x', 'z' or 'h', or 0 for any other.
char quantity_named_by(const Heading& heading) {
  for (const std::string& word : heading.words) {
    if (word == "x") return 'x';
    if (word == "z" || word == "y") return 'z';
    if (is_listed(word, " h height heights thickness target ")) return 'h';
  }
  return 0;
}

bool heads_heights(const std::vector<Heading>& headings, std::size_t width) {
  const auto names = [&](char quantity) {
    return std::ranges::count(headings, quantity, quantity_named_by) > 0;
  };
  return names('h') && (headings.size() == width || names('x'));
}

class HeightsTable {
 public:
  HeightsTable(std::string_view bytes, const std::string& name, const Scales& scales)
      : table_(bytes_of_text(bytes), name, {heads_heights}), scales_(scales) {}

  HeightSamples samples() {
    const TableOutline& outline = table_.outline();
    const std::optional<TableRow> first = next();
    if (!first) throw InputError(table_.name() + " holds no row of numbers");
    first_ = *first;
    const std::size_t width = first_.cells.size();
    std::vector<Heading> headings = table_.columns();
    if (outline.header_is_known && std::ranges::count(headings, 'h', quantity_named_by) > 0)
      return in_columns(headings);
    if (width > 3) return in_matrix();
    if (table_.has_header() && width > 1)
      table_.reject(outline.header.line, "no column is headed h; name them x, z and h");
    // A first row with a word for its x looks like a setting.
    if (const TableRow* above = outline.notes.empty() ? nullptr : &outline.notes.back();
        above != nullptr && !above->comment && above->cells.size() == width &&
        number_in_cell(above->cells.back()))
      column_of({}, 'x').require(*above, 0);
    headings.resize(width);
    headings.front().words = {"x"};
    if (width == 3) headings[1].words = {"z"};
    headings.back().words = {"h"};
    return in_columns(headings);
  }

 private:
  /// The next row of numbers.
  std::optional<TableRow> next() {
    while (const TableRow* row = table_.next()) {
      if (row->comment && (*row)[0].starts_with("Channel:"))
        table_.reject(row->line, "a second channel begins here; save the heights alone");
      if (row->comment || row->cells.empty() || row->cells == table_.outline().header.cells) continue;
      if (std::ranges::none_of(row->cells, [](std::string_view cell) {
            return !cell.empty() && !is_digit(cell[0]) && labels_a_summary(cell);
          }))
        return *row;
      table_.reject(row->line,
                    fmt::format("\"{}\" is a summary of the other rows; remove it", excerpt(row->text)));
    }
    return std::nullopt;
  }

  template <class Read>
  void read_rows(const Read& read) {
    const bool named = table_.outline().header_is_known;
    const std::size_t width = named ? table_.columns().size() : first_.cells.size();
    // Cells at the end of a row may be empty, if their columns are not read.
    const bool may_be_short =
        named && quantity_named_by(table_.columns().back()) == 0 && table_.outline().separator != ' ';
    for (std::optional<TableRow> row = first_; row; row = next()) {
      if (row->cells.size() > width || (row->cells.size() < width && !may_be_short)) {
        table_.reject(row->line,
                      fmt::format("it has {} cells, but {} has {}", row->cells.size(),
                                  named ? "the header" : fmt::format("line {}", first_.line), width));
      }
      read(*row);
    }
  }

  /// A note gives the unit of a column that has none: "# Value units: m" of h, "# Lateral units: m" of x and
  /// z, and "# units: mm" of all.
  ColumnReader column_of(Heading heading, char quantity) const {
    const std::vector<TableRow>& notes = table_.outline().notes;
    for (auto note = notes.rbegin(); note != notes.rend() && !heading.says_unit; ++note) {
      const Heading words(note->text.substr(0, note->text.find(':')));
      const bool of_heights = words.has(" h height heights thickness target value values vertical "),
                 of_positions = words.has(" x xy lateral horizontal position positions ");
      if (quantity == 'h' ? !of_heights && (of_positions || !words.has(" unit units all "))
                          : !of_positions && (of_heights || !words.has(" unit units all ")))
        continue;
      heading.unit = quantity == 'h' ? unit_of_heights_in(note->text) : unit_named_in(note->text);
      // Any unit counts here, so that a map of volts or degrees is refused.
      const std::vector<TableSetting> settings = settings_in({*note}, table_.outline().separator);
      if (settings.size() == 1 && states_unit_of_values(settings[0].key) &&
          settings[0].value.find(' ') == std::string::npos)
        heading.unit = unit_in_cell(settings[0].value);
      heading.line = note->line;
      heading.says_unit = !heading.unit.empty();
    }
    return {table_,      quantity == 'h' ? "heights" : "positions", Dimension::length, scales_, heading.unit,
            heading.line};
  }

  /// Gwyddion states the "Width" and the "Height" of its image.
  std::vector<double> points_over(const char* side, long count) const {
    std::vector<double> points;
    for (const auto& [key, value] : table_.settings()) {
      const std::optional<CellQuantity> size = quantity_in_cell(value);
      if (!key.has_only(side) || !size || kind_of_unit(size->unit) != UnitKind::length) continue;
      const double spacing = column_of({}, 'x').require({.line = key.line, .cells = {value}}, 0) / count;
      for (long i = 0; i < count; ++i) points.push_back(i * spacing);
      break;
    }
    return points;
  }

  /// With an empty or a worded corner, the first row holds x and the first column z.
  HeightSamples in_matrix() {
    const TableRow& top = first_;
    const bool labelled = !quantity_in_cell(top[0]);
    const Heading corner(labelled ? top[0] : "", top.line);
    ColumnReader heights = column_of({}, 'h'),
                 positions =
                     column_of(kind_of_unit(corner.unit) == UnitKind::length ? corner : Heading(), 'x');
    HeightSamples samples;
    std::vector<double> h;
    read_rows([&](const TableRow& row) {
      const bool holds_x = labelled && row.line == top.line;
      if (labelled && !holds_x) samples.z.push_back(positions.require(row, 0));
      for (std::size_t i = labelled ? 1 : 0; i < top.cells.size(); ++i)
        (holds_x ? samples.x : h).push_back((holds_x ? positions : heights).require(row, i));
    });
    if (h.empty()) table_.reject(top.line, "there are no heights under these positions");
    const auto ordered = [](const std::vector<double>& axis) {
      return std::ranges::adjacent_find(axis, std::less_equal{}) == axis.end() ||
             std::ranges::adjacent_find(axis, std::greater_equal{}) == axis.end();
    };
    // Heights under a broken first cell must not pass for positions.
    if (!ordered(samples.x) || !ordered(samples.z) || top[0].starts_with('#')) heights.require(top, 0);
    const long columns = std::ssize(top.cells) - (labelled ? 1 : 0);
    samples.h = Matrix::Map(h.data(), columns, std::ssize(h) / columns).transpose();
    samples.with_unit = !heights.unit().empty();
    if (!labelled && samples.with_unit) {
      samples.x = points_over(" width ", columns);
      if (!samples.x.empty()) samples.z = points_over(" height ", samples.h.rows());
    }
    return samples;
  }

  HeightSamples in_columns(const std::vector<Heading>& headings) {
    std::map<char, std::pair<std::size_t, ColumnReader>> readers;
    for (std::size_t i = 0; i < headings.size(); ++i) {
      const char quantity = quantity_named_by(headings[i]);
      if (quantity != 0 && !readers.try_emplace(quantity, i, column_of(headings[i], quantity)).second)
        table_.reject(table_.outline().header.line,
                      fmt::format("two columns could be {}; keep only one of them", quantity));
    }
    std::map<char, std::vector<double>> columns;
    std::vector<long> lines;
    read_rows([&](const TableRow& row) {
      lines.push_back(row.line);
      for (auto& [quantity, reader] : readers)
        columns[quantity].push_back(reader.second.require(row, reader.first));
    });
    HeightSamples samples = on_grid(std::move(columns), lines);
    samples.with_unit = !readers.at('h').second.unit().empty();
    return samples;
  }

  HeightSamples on_grid(std::map<char, std::vector<double>> columns, const std::vector<long>& lines) const {
    const std::vector<double>& h = columns['h'];
    if (columns.size() == 1) return {.h = Matrix::Map(h.data(), 1, std::ssize(h))};

    HeightSamples samples;
    for (const auto& [quantity, axis] : {std::pair('x', &samples.x), {'z', &samples.z}}) {
      columns[quantity].resize(h.size());
      std::ranges::sort(*axis = columns[quantity]);
      axis->erase(std::unique(axis->begin(), axis->end()), axis->end());
    }
    if (samples.x.size() * samples.z.size() > h.size()) {
      throw InputError(
          fmt::format("{} has {} points, at {} values of x and {} of z: they must form a grid, with a height "
                      "for every pair",
                      table_.name(), h.size(), samples.x.size(), samples.z.size()));
    }
    samples.h.setConstant(std::ssize(samples.z), std::ssize(samples.x), NAN);
    for (std::size_t p = 0; p < h.size(); ++p) {
      double& height = samples.h(std::ranges::lower_bound(samples.z, columns['z'][p]) - samples.z.begin(),
                                 std::ranges::lower_bound(samples.x, columns['x'][p]) - samples.x.begin());
      if (!std::isnan(height)) table_.reject(lines[p], "this point has a height already");
      height = h[p];
    }
    return samples;
  }

  Table table_;
  Scales scales_;
  TableRow first_;
};

}  // namespace

HeightSamples heights_in_table(std::string_view bytes, const std::string& name, const Scales& scales) {
  return HeightsTable(bytes, name, scales).samples();
}

}  // namespace stillfilm
