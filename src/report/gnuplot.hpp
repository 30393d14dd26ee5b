#pragma once

#include "report/child_process.hpp"

namespace stillfilm::report {

/// Runs the gnuplot on the PATH in `folder`, without the user's start-up file. It leaves no broken PDF.
ChildOutcome run_gnuplot(const std::filesystem::path& folder, const std::string& script);

}  // namespace stillfilm::report
