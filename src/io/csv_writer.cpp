#include "io/csv_writer.hpp"

#include <fmt/format.h>

#include <cmath>

namespace stillfilm {

CsvCell::CsvCell(double number) : text(std::isfinite(number) ? fmt::format("{}", number) : "") {}

CsvCell::CsvCell(std::optional<double> number) : CsvCell(number.value_or(NAN)) {}

CsvCell::CsvCell(const std::string& words) : text(words) {
  if (words.find_first_of(",\"\r\n") == std::string::npos) return;
  text = '"';
  for (const char letter : words) text.append(letter == '"' ? 2 : 1, letter);
  text += '"';
}

std::string csv_line(const std::vector<CsvCell>& cells) {
  std::string line;
  for (const CsvCell& cell : cells) {
    if (&cell != cells.data()) line += ',';
    line += cell.text;
  }
  return line + '\n';
}

std::string csv_table(const Dataset& data) {
  std::vector<CsvCell> cells;
  cells.reserve(data.variables.size());
  for (const Dataset::Variable& column : data.variables) cells.emplace_back(column.name);
  std::string text = csv_line(cells);
  for (std::size_t row = 0; row < data.variables.at(0).values.size(); ++row) {
    for (std::size_t i = 0; i < cells.size(); ++i) cells[i] = data.variables[i].values[row];
    text += csv_line(cells);
  }
  return text;
}

}  // namespace stillfilm
