// Four complex numbers that behave as one. Their real and imaginary parts lie apart, so that no arithmetic
// moves a number from one lane of a register to another.
#pragma once

#include "core/simd.hpp"

namespace stillfilm {

inline constexpr int lanes = 4;

struct alignas(sizeof(Pack)) ComplexPack {
  Pack re, im;

  ComplexPack() = default;
  ComplexPack(Pack real, Pack imaginary) : re(real), im(imaginary) {}
  // GCC's own copy of a whole struct goes through memory in small pieces, which is several times as slow.
  // NOLINTBEGIN(modernize-use-equals-default)
  ComplexPack(const ComplexPack& other) : re(other.re), im(other.im) {}
  ComplexPack& operator=(const ComplexPack& other) {
    re = other.re;
    im = other.im;
    return *this;
  }
  // NOLINTEND(modernize-use-equals-default)

  static ComplexPack of(Complex c) { return {broadcast(c.real()), broadcast(c.imag())}; }
  Complex operator[](int lane) const { return {re[lane], im[lane]}; }
  void set(int lane, Complex c) {
    re[lane] = c.real();
    im[lane] = c.imag();
  }
};

inline ComplexPack operator-(const ComplexPack& a) { return {-a.re, -a.im}; }
inline ComplexPack operator+(const ComplexPack& a, const ComplexPack& b) {
  return {a.re + b.re, a.im + b.im};
}
inline ComplexPack operator-(const ComplexPack& a, const ComplexPack& b) {
  return {a.re - b.re, a.im - b.im};
}
inline ComplexPack operator+(double a, const ComplexPack& b) { return {a + b.re, b.im}; }
inline ComplexPack operator*(double a, const ComplexPack& b) { return {a * b.re, a * b.im}; }
inline ComplexPack operator*(Pack a, const ComplexPack& b) { return {a * b.re, a * b.im}; }
inline ComplexPack operator*(const ComplexPack& a, const ComplexPack& b) {
  return {a.re * b.re - a.im * b.im, a.re * b.im + a.im * b.re};
}
inline ComplexPack& operator+=(ComplexPack& a, const ComplexPack& b) { return a = a + b; }

/// sum + a b, in two fused operations for each part.
inline ComplexPack plus_product(const ComplexPack& sum, const ComplexPack& a, const ComplexPack& b) {
  return {sum.re + a.re * b.re - a.im * b.im, sum.im + a.re * b.im + a.im * b.re};
}

inline ComplexPack conj(const ComplexPack& a) { return {a.re, -a.im}; }
inline ComplexPack times_i(const ComplexPack& a) { return {-a.im, a.re}; }
inline Pack squared(const ComplexPack& a) { return a.re * a.re + a.im * a.im; }
inline ComplexPack reciprocal(const ComplexPack& a) { return (1 / squared(a)) * conj(a); }

/// The same memory, as twice as many Packs.
inline Pack* as_packs(ComplexPack* all) { return reinterpret_cast<Pack*>(all); }

/// A ComplexPack in half the memory, to seven digits.
class ShortComplexPack {
 public:
  operator ComplexPack() const {  // NOLINT(google-explicit-constructor)
    return {Pack{re_[0], re_[1], re_[2], re_[3]}, Pack{im_[0], im_[1], im_[2], im_[3]}};
  }
  Complex operator[](int lane) const { return {re_[lane], im_[lane]}; }
  void set(int lane, Complex c) {
    re_[lane] = static_cast<float>(c.real());
    im_[lane] = static_cast<float>(c.imag());
  }

 private:
  using Floats = float __attribute__((vector_size(16)));
  Floats re_, im_;
};

}  // namespace stillfilm
