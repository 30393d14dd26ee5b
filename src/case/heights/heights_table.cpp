// Heights from a table, as spreadsheets, NumPy and pandas write it.
#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>

#include "case/heights/height_samples.hpp"
#include "case/layout_columns.hpp"
#include "case/layout_words.hpp"
#include "case/table_rows.hpp"
#include "case/text.hpp"
#include "case/units.hpp"

namespace stillfilm {
namespace {

std::vector<TableRow> rows_of(std::string_view text, char separator) {
  std::vector<TableRow> rows;
  for (RowReader reader(text, separator); auto row = reader.next();) rows.push_back(std::move(*row));
  return rows;
}

bool all_numbers(const TableRow& row) {
  return !row.comment && numeric_columns(row).size() == row.cells.size();
}

/// The one under which the most rows are all numbers, and among those the most cells. A comma comes last, as
/// it may be a decimal mark.
char separator_of(std::string_view text) {
  char best = ',';
  std::pair<long, std::size_t> most;
  for (const char separator : {'\t', ';', '|', ' ', ','}) {
    std::pair<long, std::size_t> score;
    RowReader reader(text, separator);
    for (std::optional<TableRow> row; (row = reader.next()) && row->line < 200;) {
      if (row->comment) continue;
      score.first += all_numbers(*row) ? 1 : 0;
      score.second += numeric_columns(*row).size();
    }
    if (score > most) std::tie(most, best) = std::pair(score, separator);
  }
  return best;
}

struct HeightsHeading {
  char quantity = 0;  ///< 'x', 'z' or 'h', or 0 for any other.
  std::string unit;
};

/// Such as "x", "Height (mm)" or "h_mm".
HeightsHeading heading_of(const std::string& cell) {
  const auto letter = [](char c) { return (c >= 'a' && c <= 'z'); };
  const std::string text = lowercase(trimmed(cell));
  HeightsHeading heading;
  std::size_t after = 0;
  for (auto begin = std::ranges::find_if(text, letter); begin != text.end() && heading.quantity == 0;) {
    const auto end = std::find_if_not(begin, text.end(), letter);
    const std::string word(begin, end);
    heading.quantity = word == "x"                                              ? 'x'
                       : word == "z" || word == "y"                             ? 'z'
                       : is_listed(word, " h height heights thickness target ") ? 'h'
                                                                                : '\0';
    after = end - text.begin();
    begin = std::find_if(end, text.end(), letter);
  }
  if (heading.quantity != 0) heading.unit = unit_named_in("x " + std::string(trimmed(cell).substr(after)));
  return heading;
}

class HeightsTable {
 public:
  HeightsTable(std::string_view text, const std::string& name, const Scales& scales)
      : name_(name), units_(scales, false) {
    std::vector<TableRow> rows = rows_of(text, separator_of(text));
    const auto is_data = [](const TableRow& row) {
      return !row.comment &&
             (number_in_cell(row.cells[0]) || 2 * numeric_columns(row).size() > row.cells.size());
    };
    const auto first = std::ranges::find_if(rows, is_data);
    if (first == rows.end()) throw InputError(name + " holds no row of numbers");
    above_.assign(rows.begin(), first);
    std::copy_if(first, rows.end(), std::back_inserter(rows_),
                 [](const TableRow& row) { return !row.comment; });
  }

  HeightSamples samples() const {
    const std::size_t width = rows_[0].cells.size();
    for (const TableRow& row : rows_) {
      if (row.cells.size() != width)
        reject_layout_line(
            name_, row.line,
            fmt::format("it has {} cells, but line {} has {}", row.cells.size(), rows_[0].line, width));
    }
    const auto [headings, line] = header(width);
    if (std::ranges::count(headings, 'h', &HeightsHeading::quantity) > 0) return in_columns(headings, line);
    for (const TableRow& row : above_) {
      const auto names = [&](char quantity) {
        return std::ranges::any_of(
            row.cells, [&](const std::string& cell) { return heading_of(cell).quantity == quantity; });
      };
      if (!row.comment && names('x') && names('h'))
        reject_layout_line(name_, rows_[0].line,
                           fmt::format("it has {} cells, but the header has {}", width, row.cells.size()));
    }
    if (width > 3) return in_matrix();
    if (!above_.empty() && !above_.back().comment && above_.back().cells.size() == width && width > 1)
      reject_layout_line(name_, above_.back().line, "no column is headed h; name them x, z and h");
    const std::vector<HeightsHeading> usual = {{'x'}, {'z'}, {'h'}};
    return in_columns(width == 3   ? usual
                      : width == 2 ? std::vector{usual[0], usual[2]}
                                   : std::vector{usual[2]},
                      0);
  }

 private:
  /// The last line above the numbers that names a column h. A comment may have separators of its own.
  std::pair<std::vector<HeightsHeading>, int> header(std::size_t width) const {
    for (auto row = above_.rbegin(); row != above_.rend(); ++row) {
      for (const char separator : {'\t', ';', '|', ',', ' '}) {
        const std::vector<TableRow> split = rows_of(row->text, separator);
        if (split.empty()) continue;
        std::vector<std::string> cells;
        for (const std::string& cell : split[0].cells) {
          const bool unit = separator == ' ' && !cells.empty() && cell.find_first_of("([") == 0;
          (unit ? cells.back() : cells.emplace_back()) += ' ' + cell;
        }
        std::vector<HeightsHeading> headings(cells.size());
        std::ranges::transform(cells, headings.begin(), heading_of);
        if (cells.size() == width && std::ranges::count(headings, 'h', &HeightsHeading::quantity) > 0)
          return {headings, row->line};
      }
    }
    return {};
  }

  double number(const TableRow& row, std::size_t column) const {
    const std::optional<double> value = number_in_cell(row.cells[column]);
    if (value && std::isfinite(*value)) return *value;
    reject_layout_line(
        name_, row.line,
        fmt::format("cell {}, \"{}\", is not a finite number", column + 1, excerpt(row.cells[column])));
  }

  double unit_size(const std::string& unit, int line) const {
    try {
      return unit.empty() ? 1 : units_.size_of(unit, Dimension::length);
    } catch (const WrongUnit& wrong) {
      reject_layout_line(name_, line, wrong.what());
    }
  }

  /// With an empty or a worded corner, the first row holds x and the first column z.
  HeightSamples in_matrix() const {
    const int labelled = number_in_cell(rows_[0].cells[0]) ? 0 : 1;
    if (std::ssize(rows_) == labelled)
      reject_layout_line(name_, rows_[0].line, "there are no heights under these positions");
    HeightSamples samples{.h = Matrix(rows_.size() - labelled, rows_[0].cells.size() - labelled)};
    for (long j = 0; j < samples.h.rows(); ++j) {
      for (long i = 0; i < samples.h.cols(); ++i) samples.h(j, i) = number(rows_[j + labelled], i + labelled);
      if (labelled > 0) samples.z.push_back(number(rows_[j + 1], 0));
    }
    for (long i = 0; i < samples.h.cols() && labelled > 0; ++i) samples.x.push_back(number(rows_[0], i + 1));
    const auto ordered = [](const std::vector<double>& axis) {
      return std::ranges::adjacent_find(axis, std::less_equal{}) == axis.end() ||
             std::ranges::adjacent_find(axis, std::greater_equal{}) == axis.end();
    };
    // Heights under a broken first cell must not pass for positions.
    if (!ordered(samples.x) || !ordered(samples.z)) number(rows_[0], 0);
    for (auto row = above_.rbegin(); row != above_.rend(); ++row) {
      const HeightsHeading title = heading_of(std::string(row->text));
      if (title.quantity != 'h' || title.unit.empty()) continue;
      samples.h *= unit_size(title.unit, row->line);
      break;
    }
    return samples;
  }

  HeightSamples in_columns(const std::vector<HeightsHeading>& headings, int line) const {
    std::map<char, std::vector<double>> columns;
    for (std::size_t i = 0; i < headings.size(); ++i) {
      const char quantity = headings[i].quantity;
      if (quantity == 0) continue;
      if (columns.contains(quantity))
        reject_layout_line(name_, line,
                           fmt::format("two columns could be {}; keep only one of them", quantity));
      const double unit = unit_size(headings[i].unit, line);
      for (const TableRow& row : rows_) columns[quantity].push_back(unit * number(row, i));
    }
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
                      name_, h.size(), samples.x.size(), samples.z.size()));
    }
    samples.h.setConstant(std::ssize(samples.z), std::ssize(samples.x), NAN);
    for (std::size_t p = 0; p < h.size(); ++p) {
      double& height = samples.h(std::ranges::lower_bound(samples.z, columns['z'][p]) - samples.z.begin(),
                                 std::ranges::lower_bound(samples.x, columns['x'][p]) - samples.x.begin());
      if (!std::isnan(height)) reject_layout_line(name_, rows_[p].line, "this point has a height already");
      height = h[p];
    }
    return samples;
  }

  const std::string& name_;
  Units units_;
  std::vector<TableRow> above_, rows_;
};

}  // namespace

HeightSamples heights_in_table(std::string_view bytes, const std::string& name, const Scales& scales) {
  const std::string text = decode_text(bytes, name);
  return HeightsTable(text, name, scales).samples();
}

}  // namespace stillfilm
