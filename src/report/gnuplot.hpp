#pragma once

#include <filesystem>
#include <string>

namespace stillfilm::report {

struct GnuplotOutcome {
  enum { drawn, missing, failed } status;
  std::string message;  ///< The last thing that gnuplot said, or why it could not start.
};

/// Runs the gnuplot on the PATH in `folder`, with no shell and without the user's start-up file.
GnuplotOutcome run_gnuplot(const std::filesystem::path& folder, const std::string& script);

}  // namespace stillfilm::report
