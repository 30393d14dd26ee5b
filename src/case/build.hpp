// The only place that turns a Case into the values that the numerics take.
#pragma once

#include "case/layout.hpp"
#include "control/laws/law.hpp"
#include "simulation/simulation.hpp"
#include "stillfilm/case.hpp"

namespace stillfilm {

inline FourierGrid grid_of(const Case& c) { return {c.domain, c.grid.nx, c.grid.nz, is_reversed(c)}; }

/// With its groups connected to the inputs of plant_of().
ActuatorSet actuator_set_of(const Case& c);
/// The least σ along x and along z, of the jets and gusts that a run uses. Infinite if there are none.
std::array<double, 2> narrowest_jets(const Case& c);

/// By how much the bias of a group raises the mean temperature of the wall.
double mean_warming(const Case& c, int group);

/// The `grid.nx` of an open plate that does not give it.
int usual_plate_points(const Case& c);

/// Under `simulation.model`. An open plate has no box yet.
Plant plant_of(const Case& c);

/// The same over its wall, with blowing as its only input, as travelling waves are found.
Plant plant_at_rest(const Case& c);

/// `control.law`, but "lqg" for an "lqr" whose actuators are not prompt.
Law law_of(const Case& c);

inline bool has_target(const Case& c) { return !c.target.waves.empty() || !c.target.heights.rows.empty(); }
/// Less 1. Empty if there is none, or it is the flat film.
Spectrum target_of(const Case& c);

/// Whether a plate's waves come from its inlet's noise alone, and the case asks for no accuracy. They then
/// matter only by their statistics, which need far less.
bool aims_at_statistics(const Case& c);
inline constexpr double default_accuracy = 1e-3, statistical_accuracy = 0.03;
inline double accuracy_of(const Case& c) {
  return c.simulation.accuracy.value_or(aims_at_statistics(c) ? statistical_accuracy : default_accuracy);
}

/// With numbers for their cells.
std::vector<Scalar> scalars_of(const Case& c);

/// Throws InputError if an open plate amplifies too much.
Rig rig_of(const Case& c);

/// Without what `control.gain_file` holds.
LawRequest request_of(const Case& c);

/// Without the film of `initial.from`.
SimulationSetup setup_of(const Case& c, const Monitor& monitor = {});

}  // namespace stillfilm
