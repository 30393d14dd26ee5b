#pragma once

#include <optional>
#include <string>
#include <vector>

#include "storage/dataset.hpp"

namespace stillfilm {

/// One cell of a CSV file. A number takes the fewest digits that read back exactly, in any locale; one that
/// is absent or not finite leaves the cell empty. Text is quoted where RFC 4180 needs it.
struct CsvCell {
  CsvCell(double number);
  CsvCell(std::optional<double> number);
  CsvCell(const std::string& words);
  CsvCell(const char* words) : CsvCell(std::string(words)) {}
  CsvCell(int number) : text(std::to_string(number)) {}

  std::string text;
};

/// The cells as one line, with its line end.
std::string csv_line(const std::vector<CsvCell>& cells);

/// A header, and a column for each variable. All must have the same size.
std::string csv_table(const Dataset& data);

}  // namespace stillfilm
