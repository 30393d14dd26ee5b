// `stillfilm replay`: the amplitudes that a stored controller gives for measured heights.
#pragma once

#include "storage/dataset.hpp"
#include "workflows/results.hpp"

namespace stillfilm {

struct ReplayResult {
  Dataset amplitudes;
  Json summary;
};

/// `c` is from case_with_stored_controller. A destination that ends in .csv gets the table alone.
ReplayResult replay_workflow(const Case& c, const Destination& to, const Monitor& monitor,
                             const std::filesystem::path& readings);

/// The same without the amplitudes in its result, so that its memory does not grow with the log.
ReplayResult stored_replay_workflow(const Case& c, const Destination& to, const Monitor& monitor,
                                    const std::filesystem::path& readings);

}  // namespace stillfilm
