// A stored table of any length, cut down to what a figure can show.
#pragma once

#include <filesystem>
#include <vector>

#include "report/figure.hpp"

namespace stillfilm::report {

struct Envelope {
  /// Of a long table, the least value in each stretch of rows, a NaN to lift the pen, and the greatest in
  /// each.
  std::vector<Numbers> columns;
  bool thinned = false;
};

/// The first `count` columns of `file`. They are empty if it does not exist.
Envelope envelope_of(const std::filesystem::path& file, std::size_t count);

}  // namespace stillfilm::report
