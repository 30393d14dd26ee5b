// `stillfilm export`: stored results in the formats of other programs.
#pragma once

#include "workflows/results.hpp"

namespace stillfilm {

struct ExportResult {
  Json summary;
};

/// The case of the results in `source`, as export_workflow needs it. Throws InputError if they lack what the
/// format needs.
Case case_to_export(const std::filesystem::path& source, const ExportSettings& settings);

ExportResult export_workflow(const Case& c, const Destination& to, const Monitor& monitor,
                             const ExportSettings& settings);

}  // namespace stillfilm
