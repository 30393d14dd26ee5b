#pragma once

#include <complex>
#include <numbers>

namespace stillfilm {

using Complex = std::complex<double>;

inline constexpr double pi = std::numbers::pi;
inline constexpr Complex imaginary_unit{0, 1};

}  // namespace stillfilm
