// The programs that draw for us.
#pragma once

#include <filesystem>
#include <string>
#include <vector>

namespace stillfilm::report {

struct ChildOutcome {
  enum { done, missing, failed } status;
  std::string message;  ///< The last thing that it said, or why it could not start.
};

/// Runs the program `words[0]` of the PATH in `folder`, with no shell and no input.
ChildOutcome run_child(std::vector<std::string> words, const std::filesystem::path& folder);

}  // namespace stillfilm::report
