#pragma once

#include <complex>
#include <numbers>

namespace stillfilm {

using Complex = std::complex<double>;

inline constexpr double pi = std::numbers::pi;
inline constexpr Complex imaginary_unit{0, 1};

/// |c|². The library's std::norm takes a root and squares it.
inline double squared(Complex c) { return c.real() * c.real() + c.imag() * c.imag(); }

}  // namespace stillfilm
