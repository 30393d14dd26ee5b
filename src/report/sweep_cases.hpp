// The cases of a sweep, arranged along the keys that tell them apart.
#pragma once

#include <filesystem>
#include <optional>
#include <string>
#include <vector>

#include "report/summary.hpp"

namespace stillfilm::report {

struct SweepAxis {
  std::string title;
  std::vector<std::string> values;  ///< Each once, in the order of the study.
  std::vector<int> place;           ///< Of each case in `values`.
  std::vector<double> numbers;      ///< The values, if all are numbers.
};

struct SweptCase {
  Summary entry;
  std::string label;
  std::string style;  ///< Of its curves.
  std::filesystem::path directory;
  bool finished = false;
};

struct SweepCases {
  SweepCases(const std::filesystem::path& directory, const Summary& sweep);

  /// Leaves out keys that only follow the earlier ones. A lone key of pairs, like a grid, makes two axes.
  std::vector<SweepAxis> axes;
  std::vector<SweptCase> cases;
};

}  // namespace stillfilm::report
