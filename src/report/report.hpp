#pragma once

#include <filesystem>

#include "report/pages.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

/// Writes report.html and figures/ in `directory` from the files stored there alone, under the directory's
/// lock. If gnuplot is missing or fails, the page, the scripts and their data are still written, and a
/// warning says how to draw the figures.
void write_report(const std::filesystem::path& directory,
                  report::Page (*make_page)(const report::StoredResult&), const Monitor& monitor);

}  // namespace stillfilm
