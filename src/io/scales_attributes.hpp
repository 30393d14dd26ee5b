#pragma once

#include "physics/scales.hpp"
#include "storage/dataset.hpp"

namespace stillfilm {

/// A file for a real liquid keeps its units.
inline void add_scales(Dataset& data, const Scales& scales) {
  if (scales.known())
    data.attributes.insert(data.attributes.end(),
                           {{"thickness_m", scales.metres}, {"time_unit_s", scales.seconds}});
}

}  // namespace stillfilm
