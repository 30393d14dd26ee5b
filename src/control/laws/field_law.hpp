// Laws with no memory, as linear maps from the simulated model's state x to the amplitudes:
//
//     a_i = Σ_modes row(i, mode) x(mode) + Σ_j on_flows(i, j) flow_j,   summed over all four quadrants.
#pragma once

#include <memory>

#include "control/design/gain.hpp"
#include "physics/linear_model.hpp"

namespace stillfilm {

struct FieldLaw {
  /// On the plant's grid. Component s weighs state s of `simulation.model`; later states are not read.
  Gain gain;
  /// Component s weighs the Observable s instead: h, q and perhaps r. The part of a flux that follows the
  /// wall's blowing at once is already solved for, so no algebraic loop is left.
  bool reads_outputs = false;
  Matrix on_flows = {};  ///< Empty unless the law was designed for pumps that lag, and they do.

  /// `system` is that of `mode` in `simulation.model`.
  ComplexRow row(int actuator, Mode mode, const ModeSystem& system) const {
    ComplexRow result = ComplexRow::Zero(system.a.rows());
    for (int s = 0; s < gain.components(); ++s) {
      const Complex weight = gain.weight(actuator, s, mode);
      if (reads_outputs) {
        result += weight * system.c.row(s);
      } else {
        result[s] += weight;
      }
    }
    return result;
  }
};

}  // namespace stillfilm
