// Exponentials of four numbers at once, good to a few roundings. The C library takes them one at a time.
#pragma once

#include <array>
#include <cstdint>
#include <numbers>

#include "core/complex_pack.hpp"

namespace stillfilm {

inline constexpr std::array<double, 24> over_factorial = [] {
  std::array<double, 24> all = {1};
  long double factorial = 1;
  for (int k = 1; k < 24; ++k) all[k] = static_cast<double>(1 / (factorial *= k));
  return all;
}();

namespace detail {

/// Adding this leaves the nearest integer in the last bits of a number.
inline constexpr double integer_shift = 0x1.8p52;

/// Σ x^j/(First + Step j)!, up to Last!.
template <int First, int Step, int Last>
Pack taylor(Pack x) {
  Pack series = broadcast(over_factorial[Last]);
#pragma GCC unroll 16
  for (int k = Last - Step; k >= First; k -= Step) series = series * x + over_factorial[k];
  return series;
}

}  // namespace detail

/// exp(i angle), which is exactly 1 at 0. Constants are split so that their multiples are exact.
inline ComplexPack phasor(Pack angle) {
  const Pack turns = (angle * (0.5 / pi) + detail::integer_shift) - detail::integer_shift;
  const Pack half = 0.5 * ((angle - turns * 0x1.921fb54p2) - turns * 0x1.10b4611a62633p-28);
  const Pack cosine = detail::taylor<0, 2, 20>(-half * half),
             sine = half * detail::taylor<1, 2, 21>(-half * half);
  return {1 - 2 * sine * sine, 2 * sine * cosine};
}

/// Arguments count as no less than −200, so that no product of results is denormal, and no more than 700.
inline Pack exp(Pack x) {
  using Bits = std::uint64_t __attribute__((vector_size(32)));
  x = min(broadcast(700.0), max(broadcast(-200.0), x));
  const Pack shifted = x * std::numbers::log2e + detail::integer_shift;
  const Pack doublings = shifted - detail::integer_shift;
  const Pack rest = (x - doublings * 0x1.62e42feep-1) - doublings * 0x1.a39ef35793c76p-33;
  return detail::taylor<0, 1, 13>(rest) *
         __builtin_bit_cast(Pack, (__builtin_bit_cast(Bits, shifted) + 1023) << 52);
}

}  // namespace stillfilm
