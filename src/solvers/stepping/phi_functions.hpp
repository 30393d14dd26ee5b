// The functions with which a linear equation is solved exactly under a polynomial force:
//
//     φ_0(z) = exp(z),   φ_k(z) = ∫₀¹ exp(z (1 − τ)) τ^(k−1)/(k−1)! dτ = 1/k! + z φ_(k+1)(z).
#pragma once

#include "core/pack_functions.hpp"

namespace stillfilm {

struct Phi {
  ComplexPack growth;  ///< φ_0 − 1, which keeps its digits for a small z.
  ComplexPack first, second, third, fourth;
};

/// For |z| ≥ 1, where the recurrence is stable upwards.
inline Phi phi_by_exponential(const ComplexPack& z) {
  const ComplexPack over_z = reciprocal(z), growth = -1.0 + exp(z.re) * phasor(z.im);
  const ComplexPack first = growth * over_z, second = (-1.0 + first) * over_z,
                    third = (-0.5 + second) * over_z;
  return {growth, first, second, third, (-1.0 / 6 + third) * over_z};
}

/// For |z| ≤ 1. The series is real, so it is summed as its remainder a z + b after division by (x − z)(x −
/// z̄).
inline Phi phi_by_series(const ComplexPack& z) {
  const Pack twice_real = 2 * z.re, square = squared(z);
  Pack a = broadcast(over_factorial[18]), b = broadcast(over_factorial[17]);
#pragma GCC unroll 16
  for (int k = 16; k >= 4; --k) {
    const Pack next = b + twice_real * a;
    b = over_factorial[k] - square * a;
    a = next;
  }
  const ComplexPack fourth = {a * z.re + b, a * z.im}, third = 1.0 / 6 + z * fourth;
  const ComplexPack second = 0.5 + z * third, first = 1.0 + z * second;
  return {z * first, first, second, third, fourth};
}

inline Phi phi_of(const ComplexPack& z) {
  const auto small = squared(z) < 1;
  const long count = -(small[0] + small[1] + small[2] + small[3]);
  if (count == 0) return phi_by_exponential(z);
  Phi near = phi_by_series(z);
  if (count == lanes) return near;
  const Phi far = phi_by_exponential(z);
  const auto either = [&](ComplexPack Phi::*k) {
    return ComplexPack{small ? (near.*k).re : (far.*k).re, small ? (near.*k).im : (far.*k).im};
  };
  return {either(&Phi::growth), either(&Phi::first), either(&Phi::second), either(&Phi::third),
          either(&Phi::fourth)};
}

}  // namespace stillfilm
