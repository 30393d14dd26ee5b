// A number that the compiler knows to be zero. In a planar film all that varies or flows across the slope has
// this type, so a kernel that is written once, for three dimensions, drops those terms as it is compiled.
#pragma once

#include <type_traits>

namespace stillfilm {

struct Zero {};

template <class T>
concept NotZero = !std::is_same_v<T, Zero>;

inline Zero operator-(Zero /*a*/) { return {}; }

template <class T>
T operator+(const T& a, Zero /*b*/) {
  return a;
}
template <NotZero T>
T operator+(Zero /*a*/, const T& b) {
  return b;
}
template <class T>
T operator-(const T& a, Zero /*b*/) {
  return a;
}
template <NotZero T>
T operator-(Zero /*a*/, const T& b) {
  return -b;
}
template <class T>
Zero operator*(const T& /*a*/, Zero /*b*/) {
  return {};
}
template <NotZero T>
Zero operator*(Zero /*a*/, const T& /*b*/) {
  return {};
}
template <class T>
void operator+=(T& /*a*/, Zero /*b*/) {}
template <class T>
void operator-=(T& /*a*/, Zero /*b*/) {}

/// A value that vanishes in a planar film, as the type that such values have.
template <class Across, class Number>
Across as_across(const Number& value) {
  if constexpr (NotZero<Across>) return value;
  return Across{};
}

}  // namespace stillfilm
