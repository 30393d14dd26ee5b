// The functions with which a linear equation is solved exactly under a polynomial force:
//
//     φ_0(z) = exp(z),   φ_k(z) = ∫₀¹ exp(z (1 − τ)) τ^(k−1)/(k−1)! dτ.
#pragma once

#include <algorithm>
#include <cmath>
#include <span>

#include "core/simd.hpp"

namespace stillfilm {

/// Of two complex arguments.
struct Phi {
  Pack growth;  ///< φ_0 − 1, which keeps its digits for a small z.
  Pack first, second, third, fourth;
};

/// Replaces the z in each `growth` by all its functions: a Taylor series at z/2^s, then s doublings. The
/// loops run across the arguments, so that the processor can overlap them.
inline void evaluate_phi(std::span<Phi> all) {
  constexpr Pack one = {1, 0, 1, 0};
  Pack largest = {};
  for (const Phi& phi : all) largest = max(largest, squared_moduli(phi.growth));
  const int doublings = std::max(0, (std::ilogb(std::max({largest[0], largest[2], 1e-9})) + 6) / 2);

  for (Phi& phi : all) {
    const Factor z(std::ldexp(1.0, -doublings) * phi.growth);
    Pack series = one;
#pragma GCC unroll 8
    for (int k = 12; k > 4; --k) series = one + z * series * (1.0 / k);
    phi.fourth = series * (1.0 / 24);
    phi.third = one * (1.0 / 6) + z * phi.fourth;
    phi.second = one * 0.5 + z * phi.third;
    phi.first = one + z * phi.second;
    phi.growth = z * phi.first;
  }
  for (int i = 0; i < doublings; ++i) {
    for (Phi& phi : all) {
      const Factor both(2 * one + phi.growth);
      phi.fourth = (both * phi.fourth + phi.third + 0.5 * phi.second + (1.0 / 6) * phi.first) * (1.0 / 16);
      phi.third = (both * phi.third + phi.second + 0.5 * phi.first) * 0.125;
      phi.second = (both * phi.second + phi.first) * 0.25;
      phi.first = both * phi.first * 0.5;
      phi.growth = both * phi.growth;
    }
  }
}

}  // namespace stillfilm
