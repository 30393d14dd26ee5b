#include "io/csv_writer.hpp"

#include <fmt/core.h>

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

}  // namespace stillfilm
