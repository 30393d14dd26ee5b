// A stored table of any length, cut down to what a figure can show.
#pragma once

#include <filesystem>
#include <vector>

#include "report/figure.hpp"

namespace stillfilm::report {

struct Envelope {
  /// Of a long table, two values for each stretch of rows: the least, and the greatest.
  std::vector<Numbers> columns;
  bool thinned = false;
};

/// The first `count` columns of `file`. They are empty if it does not exist.
Envelope envelope_of(const std::filesystem::path& file, std::size_t count);

}  // namespace stillfilm::report
