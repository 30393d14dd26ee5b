// `stillfilm export --as controller`: a stored controller, made small, for MATLAB and as C.
#pragma once

#include "io/summary_file.hpp"
#include "stillfilm/commands.hpp"

namespace stillfilm {

/// Returns the summary.
Json export_controller(const std::filesystem::path& source, const ExportSettings& settings,
                       const Destination& to, const Monitor& monitor);

}  // namespace stillfilm
