// Where a run starts, if not from the waves of its case: its own checkpoint, another run's last state, or an
// uncontrolled phase that it shares with other cases. Each function throws InputError if that does not fit.
#pragma once

#include <filesystem>
#include <optional>

#include "io/checkpoint_file.hpp"
#include "simulation/simulation.hpp"
#include "stillfilm/case.hpp"

namespace stillfilm {

/// The part of `c` before its law acts, with all that it does not depend on set to defaults, so that cases
/// which share that part give equal results. Empty if there is no such part.
std::optional<Case> uncontrolled_phase(const Case& c);

/// The case with the sides of its grid that are "auto" as the run in `directory` chose them, if there is one.
std::optional<Case> with_stored_grid(Case c, const std::filesystem::path& directory, const Crew& crew);

/// The checkpoint in `directory`, which must be of the same case but for its end. Empty if the run there had
/// not yet begun.
std::optional<Checkpoint> checkpoint_to_resume(const Case& c, bool users_law,
                                               const std::filesystem::path& directory, const Crew& crew);

/// The last checkpoint of the finished run of uncontrolled_phase(c) in `directory`.
Checkpoint shared_phase_checkpoint(const Case& c, const std::filesystem::path& directory);

/// Gives a new simulation the film of `initial.from`, if that is set.
void apply_initial_from(const Case& c, ClosedLoopSimulation& simulation, const Monitor& monitor);

}  // namespace stillfilm
