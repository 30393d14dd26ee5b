#pragma once

namespace stillfilm {

/// The cores in the calling thread's affinity mask, or the whole cores in a CPU quota if those
/// are fewer. At least 1.
int usable_cores(double quota);

/// Under OMP_PROC_BIND or OMP_PLACES, OpenMP binds the first thread to one place, and new threads inherit
/// that. This lets the calling thread run on all the places.
void spread_over_places();

}  // namespace stillfilm
