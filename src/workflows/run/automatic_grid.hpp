#pragma once

#include "core/crew.hpp"
#include "stillfilm/case.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

inline bool has_automatic_side(const Grid& grid) { return grid.automatic != std::array<bool, 3>{}; }

/// The case with a number for each side of the grid that is "auto". Rough runs, which store nothing, start
/// over on a finer grid whenever the finest modes hold too much of the waves. They cannot call a law of the
/// user's own, so with `own_law` they run the free film.
Case with_chosen_grid(Case c, bool own_law, const Monitor& monitor, const Crew& crew = {});

}  // namespace stillfilm
