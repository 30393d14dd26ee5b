// A table of positions, as spreadsheets, NumPy and people write it. docs/input-files.md lists the forms.
#pragma once

#include <string>
#include <string_view>
#include <vector>

#include "case/units.hpp"
#include "stillfilm/case.hpp"

namespace stillfilm {

/// The points in the `bytes` of the file `name`. With 1 of `dimensions`, the column z may be missing.
/// Throws InputError, naming the line and the cause, rather than guess. A row that may be no point adds to
/// `doubts`. A unit is refused without `units`, and `typed` gets the positions with theirs.
std::vector<Point> parse_layout(std::string_view bytes, const std::string& name, int dimensions = 2,
                                std::vector<std::string>* doubts = nullptr, const Units* units = nullptr,
                                Value* typed = nullptr);

}  // namespace stillfilm
