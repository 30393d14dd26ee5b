// What the exports of a run's film share, and `stillfilm export --as vtk`.
#pragma once

#include "io/summary_file.hpp"
#include "stillfilm/commands.hpp"

namespace stillfilm {

/// The case of the results in `source`. Throws InputError unless they hold a film, and `to` is somewhere
/// else.
Case case_with_stored_film(const std::filesystem::path& source, const ExportSettings& settings,
                           const Destination& to);

/// For a Destination that names one file. Throws InputError if that may not be replaced, and makes its
/// folder.
void prepare_single_file(const Destination& to);

/// Returns the summary.
Json export_vtk(const std::filesystem::path& source, const ExportSettings& settings, const Destination& to,
                const Monitor& monitor);

}  // namespace stillfilm
