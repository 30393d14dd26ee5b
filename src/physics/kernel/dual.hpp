// A number with its derivative along one direction. Arithmetic on it differentiates a kernel exactly.
#pragma once

#include "core/simd.hpp"

namespace stillfilm {

/// Four of them.
struct Dual {
  Pack value, change;
};

inline Dual operator-(const Dual& a) { return {-a.value, -a.change}; }

inline Dual operator+(const Dual& a, const Dual& b) { return {a.value + b.value, a.change + b.change}; }
inline Dual operator+(double a, const Dual& b) { return {a + b.value, b.change}; }
inline Dual operator+(const Dual& a, double b) { return b + a; }

inline Dual operator-(const Dual& a, const Dual& b) { return {a.value - b.value, a.change - b.change}; }
inline Dual operator-(double a, const Dual& b) { return {a - b.value, -b.change}; }
inline Dual operator-(const Dual& a, double b) { return {a.value - b, a.change}; }

inline Dual operator*(const Dual& a, const Dual& b) {
  return {a.value * b.value, a.change * b.value + a.value * b.change};
}
inline Dual operator*(double a, const Dual& b) { return {a * b.value, a * b.change}; }
inline Dual operator*(const Dual& a, double b) { return b * a; }

inline Dual operator/(double a, const Dual& b) {
  const Pack over = 1 / b.value;
  return {a * over, -a * over * over * b.change};
}

inline Dual& operator+=(Dual& a, const Dual& b) { return a = a + b; }
inline Dual& operator-=(Dual& a, const Dual& b) { return a = a - b; }

inline Dual sqrt(const Dual& a) {
  const Pack root = sqrt(a.value);
  return {root, 0.5 * a.change / root};
}

}  // namespace stillfilm
