// How well a film transfers heat or a solute, beside a flat film of the same mean flow.
#pragma once

#include <cmath>

#include "physics/transfer/scalar.hpp"

namespace stillfilm {

/// A coefficient is ∂θ/∂n on the driving side, over the difference that drives it. That is the bulk's deficit
/// if the film saturates, and otherwise the whole drop from the wall to the gas. Heaters add to either.
struct Transfer {
  Scalar scalar;
  double coefficient = NAN, flat_coefficient = NAN;
  double flat_thickness = 1;
  double error = 0;  ///< Of the coefficient, relative, from its resolution.

  double enhancement() const { return coefficient / flat_coefficient; }
  /// Nusselt's or Sherwood's.
  double number() const { return coefficient * flat_thickness; }
  double flat_number() const { return flat_coefficient * flat_thickness; }
};

}  // namespace stillfilm
