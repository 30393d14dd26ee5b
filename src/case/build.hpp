// The only place that turns a Case into the values that the numerics take.
#pragma once

#include "case/layout.hpp"
#include "control/laws/law.hpp"
#include "simulation/simulation.hpp"
#include "stillfilm/case.hpp"

namespace stillfilm {

inline FourierGrid grid_of(const Case& c) { return {c.domain, c.grid.nx, c.grid.nz}; }

inline JetSize jet_size_of(const Case& c) { return {c.actuators.width, c.actuators.diameter, is_plate(c)}; }

/// Under `simulation.model`. An open plate has no box yet.
inline Plant plant_of(const Case& c) { return {c.simulation.model, c.film, grid_of(c), c.grid.ny}; }

inline bool has_target(const Case& c) { return !c.target.waves.empty() || !c.target.heights.rows.empty(); }
/// Less 1. Empty if there is none, or it is the flat film.
Spectrum target_of(const Case& c);

inline constexpr double default_accuracy = 1e-3;
inline double accuracy_of(const Case& c) { return c.simulation.accuracy.value_or(default_accuracy); }

/// Throws InputError if an open plate amplifies too much.
Rig rig_of(const Case& c);

/// Without what `control.gain_file` holds.
LawRequest request_of(const Case& c);

/// Without the film of `initial.from`.
SimulationSetup setup_of(const Case& c, const Monitor& monitor = {});

}  // namespace stillfilm
