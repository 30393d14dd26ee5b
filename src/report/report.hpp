#pragma once

#include <filesystem>

#include "stillfilm/monitor.hpp"

namespace stillfilm {

/// Writes report.html and figures/ in `directory` from the files stored there alone, choosing the page by
/// the `command` of summary.json. If gnuplot is missing or fails, the page, the scripts and their data are
/// still written, and a warning says how to draw the figures.
void write_report(const std::filesystem::path& directory, const Monitor& monitor);

}  // namespace stillfilm
