// Laws with no memory, as linear maps from the simulated model's state x to the amplitudes:
//
//     a_i = Σ_modes row(i, mode) x(mode),   summed over all four quadrants.
#pragma once

#include <memory>

#include "control/chain.hpp"
#include "control/design/gain.hpp"
#include "control/design/lqr_design.hpp"
#include "physics/linear_model.hpp"

namespace stillfilm {

struct StaticLaw {
  /// On the case's grid. Component s weighs state s of `simulation.model`; later states are not read.
  Gain gain;
  /// Component 1 weighs ModeSystem::flux x instead. The part of the flux that follows the wall's blowing at
  /// once is already solved for, so no algebraic loop is left.
  bool reads_flux = false;

  /// `system` is that of `mode` in `simulation.model`.
  ComplexRow row(int actuator, Mode mode, const ModeSystem& system) const;
};

/// The law "lqr". A weighted-residual design reads h and the flux that `control.flux` says; a Benney design
/// reads h; a Navier–Stokes design reads the full state, and throws InputError for another
/// `simulation.model`. The design may come from another grid or film.
StaticLaw lqr_law(const Case& c, const Design& design);

/// Throws lqr_law's InputError, for callers that want it before they design.
void require_readable_state(const Case& c, Model design_model);

/// a_i = −gain (h(x_i − offset, z_i) − 1).
StaticLaw proportional_law(const Case& c, std::vector<Point> positions);

std::unique_ptr<Feedback> make_feedback(StaticLaw law);

}  // namespace stillfilm
