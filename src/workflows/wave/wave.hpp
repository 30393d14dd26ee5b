// `stillfilm wave`: a travelling wave, its stability and its branch.
#pragma once

#include <optional>

#include "io/summary_file.hpp"
#include "stillfilm/commands.hpp"
#include "storage/dataset.hpp"
#include "workflows/resources.hpp"

namespace stillfilm {

struct WaveResult {
  Json summary;
  Dataset fields;                 ///< As in fields.nc, with one record.
  std::optional<Dataset> branch;  ///< The columns of branch.csv.
};

/// A case that starts from a wave is asking for that one.
inline WaveSettings default_wave_settings(const Case& c) { return {.crests = std::max(1, c.initial.wave)}; }

Resources wave_needs(const Case& c);
WaveResult wave_workflow(const Case& c, const Destination& to, const Monitor& monitor,
                         const WaveSettings& settings);

}  // namespace stillfilm
