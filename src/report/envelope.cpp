#include "report/envelope.hpp"

#include <cmath>

#include "case/table/cells.hpp"
#include "case/table/table.hpp"

namespace stillfilm::report {

Envelope envelope_of(const std::filesystem::path& file, std::size_t count) {
  Envelope envelope{std::vector<Numbers>(count)};
  if (!exists(file)) return envelope;
  constexpr std::size_t most_stretches = 2000;
  std::vector<Numbers> lows(count), highs(count);
  std::size_t rows = 0, stretch = 1;
  Table table(bytes_of_file(file), file.string(),
              {[](const std::vector<Heading>&, std::size_t) { return true; }});
  for (const TableRow* row = nullptr; (row = table.next()) != nullptr; ++rows) {
    const bool full = rows == most_stretches * stretch;
    if (full) stretch *= 2;
    for (std::size_t i = 0; i < count; ++i) {
      Numbers &low = lows[i], &high = highs[i];
      for (std::size_t k = 0; full && k < most_stretches / 2; ++k) {
        low[k] = std::fmin(low[2 * k], low[2 * k + 1]);
        high[k] = std::fmax(high[2 * k], high[2 * k + 1]);
      }
      low.resize(rows / stretch + 1, NAN);
      high.resize(low.size(), NAN);
      const double value = number_in_cell((*row)[i]).value_or(NAN);
      if (full) low.back() = high.back() = value;
      low.back() = std::fmin(low.back(), value);
      high.back() = std::fmax(high.back(), value);
    }
  }
  envelope.thinned = stretch > 1;
  for (std::size_t i = 0; i < count; ++i) {
    for (std::size_t k = 0; k < lows[i].size(); ++k) {
      envelope.columns[i].push_back(lows[i][k]);
      if (envelope.thinned) envelope.columns[i].push_back(highs[i][k]);
    }
  }
  return envelope;
}

}  // namespace stillfilm::report
