// The discrete Fourier transform of a few ComplexPacks, a_j ← Σ_k a_k exp(Sign 2πi jk/Size), which the
// compiler unrolls into registers.
#pragma once

#include <array>

#include "core/complex_pack.hpp"

namespace stillfilm {

/// exp(2πi k/Size) for each k, as its cosine and its sine.
template <int Size>
inline constexpr std::array<std::array<double, 2>, Size> roots_of_unity = [] {
  std::array<std::array<double, 2>, Size> roots = {};
  for (int k = 0; k < Size; ++k) {
    const long double angle = 6.283185307179586476925286766559L * (2 * k > Size ? k - Size : k) / Size;
    std::array<long double, 2> sums = {};
    long double term = 1;
    for (int power = 0; power < 40; term *= angle / ++power) sums[power % 2] += power % 4 < 2 ? term : -term;
    roots[k] = {static_cast<double>(sums[0]), static_cast<double>(sums[1])};
  }
  return roots;
}();

template <int Sign>
ComplexPack quarter_turn(const ComplexPack& a) {
  return Sign > 0 ? times_i(a) : -times_i(a);
}

template <int Sign>
void butterfly(ComplexPack (&/*a*/)[1]) {}

/// A field that is the same at every point has exactly one mode, in both directions. So a film without waves
/// across the slope gets none from round-off.
template <int Sign, int Size>
requires(Size % 2 == 1 && Size > 1) void butterfly(ComplexPack (&a)[Size]) {
  constexpr int pairs = Size / 2;
  const ComplexPack first = a[0];
  ComplexPack sums[pairs], differences[pairs];
#pragma GCC unroll 8
  for (int k = 0; k < pairs; ++k) {
    sums[k] = a[k + 1] + a[Size - 1 - k];
    differences[k] = a[k + 1] - a[Size - 1 - k];
    a[0] += sums[k];
    if (Sign < 0) sums[k] += -2.0 * first;
  }
#pragma GCC unroll 8
  for (int j = 1; j <= pairs; ++j) {
    ComplexPack even = roots_of_unity<Size>[j][0] * sums[0],
                odd = roots_of_unity<Size>[j][1] * differences[0];
    if (Sign > 0) even += first;
#pragma GCC unroll 8
    for (int k = 1; k < pairs; ++k) {
      even += roots_of_unity<Size>[j * (k + 1) % Size][0] * sums[k];
      odd += roots_of_unity<Size>[j * (k + 1) % Size][1] * differences[k];
    }
    a[j] = even + quarter_turn<Sign>(odd);
    a[Size - j] = even - quarter_turn<Sign>(odd);
  }
}

template <int Sign, int Size>
requires(Size % 2 == 0) void butterfly(ComplexPack (&a)[Size]) {
  constexpr int half = Size / 2;
  ComplexPack even[half], odd[half];
#pragma GCC unroll 8
  for (int k = 0; k < half; ++k) {
    even[k] = a[2 * k];
    odd[k] = a[2 * k + 1];
  }
  butterfly<Sign>(even);
  butterfly<Sign>(odd);
#pragma GCC unroll 8
  for (int k = 0; k < half; ++k) {
    const ComplexPack root = {broadcast(roots_of_unity<Size>[k][0]),
                              broadcast(Sign * roots_of_unity<Size>[k][1])};
    const ComplexPack turned = k == 0 ? odd[k] : 4 * k == Size ? quarter_turn<Sign>(odd[k]) : root * odd[k];
    a[k] = even[k] + turned;
    a[k + half] = even[k] - turned;
  }
}

}  // namespace stillfilm
