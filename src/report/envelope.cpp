#include "report/envelope.hpp"

#include <cmath>

#include "case/table/cells.hpp"
#include "case/table/table.hpp"

namespace stillfilm::report {
namespace {

/// The least and the greatest of a column in each stretch of rows.
struct ColumnRange {
  Numbers low, high;

  void add(std::size_t stretch, double least, double greatest) {
    low.resize(stretch + 1, NAN);
    high.resize(stretch + 1, NAN);
    low.back() = std::fmin(low.back(), least);
    high.back() = std::fmax(high.back(), greatest);
  }

  ColumnRange joined(std::size_t stretches) const {
    ColumnRange longer;
    for (std::size_t k = 0; k < low.size(); ++k) longer.add(k / stretches, low[k], high[k]);
    return longer;
  }
};

}  // namespace

Envelope envelope_of(const std::filesystem::path& file, std::size_t count) {
  Envelope envelope{std::vector<Numbers>(count)};
  if (!exists(file)) return envelope;
  constexpr std::size_t most_rows = 4000, most_stretches = 250;
  std::vector<ColumnRange> ranges(count);
  std::size_t rows = 0, stretch = 1;
  Table table(bytes_of_file(file), file.string(),
              {[](const std::vector<Heading>&, std::size_t) { return true; }});
  for (const TableRow* row = nullptr; (row = table.next()) != nullptr; ++rows) {
    if (rows == most_rows * stretch) {
      stretch *= 2;
      for (ColumnRange& range : ranges) range = range.joined(2);
    }
    for (std::size_t i = 0; i < count; ++i) {
      const double value = number_in_cell((*row)[i]).value_or(NAN);
      ranges[i].add(rows / stretch, value, value);
    }
  }
  envelope.thinned = stretch > 1;
  for (std::size_t i = 0; i < count; ++i) {
    const ColumnRange range = ranges[i].joined(envelope.thinned ? most_rows / most_stretches : 1);
    Numbers& column = envelope.columns[i] = range.low;
    if (!envelope.thinned) continue;
    column.push_back(NAN);
    column.insert(column.end(), range.high.begin(), range.high.end());
  }
  return envelope;
}

}  // namespace stillfilm::report
