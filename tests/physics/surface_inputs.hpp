#pragma once

#include <array>

#include "core/types.hpp"
#include "physics/input.hpp"

namespace stillfilm {

/// One for each load, and last an air jet, whose shear points away from its pressure.
inline std::vector<Input> surface_inputs() {
  return {blowing_input(),
          {"pressure", {{Load::pressure}}},
          {"shear", {{Load::shear_x}}},
          {"air", {{Load::pressure}, {Load::shear_x, -0.3, 1, 0}, {Load::shear_z, -0.3, 0, 1}}}};
}

/// The default film's h under the first three, from a separate solver in NumPy: in the mode (1,0) at rest,
/// and in (3,1) at a frequency of 0.5.
inline constexpr std::array<std::array<Complex, 2>, 3> surface_responses = {
    {{{{2.434015, -2.987669}, {0.709655, 0.333289}}},
     {{{0.005357, 0.030527}, {-0.051714, 0.016030}}},
     {{{-0.226284, 0.059455}, {-0.051600, -0.104891}}}}};

}  // namespace stillfilm
