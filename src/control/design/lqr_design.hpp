// The LQR gain of a film:
//
//     cost = ∫ [μ ∫∫ ((h − 1)² + (q − 2/3)²) dx dz + (1 − μ) Σ a_i²] dt
//
// For the Benney and Navier–Stokes design models the cost holds h alone.
#pragma once

#include <vector>

#include "control/design/gain.hpp"
#include "stillfilm/case.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

class PeriodicSystem;

/// What a gain was designed for, which need not be the case that uses it.
struct DesignConditions {
  Film film;
  double actuator_width = 0;
  double weight = 0;
};

struct Design {
  Model model;
  DesignConditions conditions;
  /// Its components are the states of the model's ModeSystem.
  Gain gain;
  double riccati_residual = 0;
  /// With n, m ≥ 0: unstable or neutral, and out of the layout's reach. The gain is optimal for the rest.
  std::vector<Mode> uncontrollable_modes;
  double seconds = 0;
};

/// Designs for `control.model`, whatever the law, and warns of uncontrollable modes. Throws NumericalError
/// rather than return a gain that fails its checks.
Design design_gain(const Case& c, const Monitor& monitor = {});

/// The part of a design that does not depend on the layout.
PeriodicSystem design_system(const Case& c);
/// For trying many layouts on one design_system(c). The layout of `c` is ignored.
Design design_gain(const Case& c, const PeriodicSystem& system, std::vector<Point> positions,
                   const Monitor& monitor = {});

}  // namespace stillfilm
