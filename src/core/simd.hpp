// Four doubles that behave as one number, so that a kernel reads like its formula.
#pragma once

#include <cmath>
#include <cstring>

#include "core/types.hpp"

namespace stillfilm {

using Pack = double __attribute__((vector_size(32)));
/// One complex number.
using HalfPack = double __attribute__((vector_size(16)));

inline Pack broadcast(double x) { return Pack{x, x, x, x}; }
inline double sum(Pack a) { return (a[0] + a[2]) + (a[1] + a[3]); }
inline Pack min(Pack a, Pack b) { return a < b ? a : b; }
inline Pack max(Pack a, Pack b) { return a > b ? a : b; }
inline Pack sqrt(Pack a) { return Pack{std::sqrt(a[0]), std::sqrt(a[1]), std::sqrt(a[2]), std::sqrt(a[3])}; }

inline HalfPack load(const Complex& c) {
  HalfPack a;
  std::memcpy(&a, &c, sizeof a);
  return a;
}
inline void store(Complex& c, HalfPack a) { std::memcpy(static_cast<void*>(&c), &a, sizeof a); }
inline Pack join(HalfPack a, HalfPack b) { return __builtin_shufflevector(a, b, 0, 1, 2, 3); }
inline HalfPack times_i(HalfPack a) { return __builtin_shufflevector(a, a, 1, 0) * HalfPack{-1, 1}; }

namespace detail {

template <class Kernel>
[[gnu::flatten]] void run_portably(const Kernel& kernel) {
  kernel();
}

#ifdef __x86_64__
#define STILLFILM_DISPATCH_AVX2
template <class Kernel>
[[gnu::flatten, gnu::target("avx2,fma")]] void run_with_avx2(const Kernel& kernel) {
  kernel();
}

template <class Kernel>
[[gnu::flatten, gnu::target("avx2,fma,avx512f,avx512vl")]] void run_with_avx512(const Kernel& kernel) {
  kernel();
}
#endif

}  // namespace detail

/// Runs `kernel`, and all that it inlines, with the vector instructions of the machine it finds itself on.
/// No Pack may pass by value from the kernel to a function of another source file.
template <class Kernel>
void vectorised(const Kernel& kernel) {
#ifdef STILLFILM_DISPATCH_AVX2
  if (__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma")) return detail::run_with_avx2(kernel);
#endif
  detail::run_portably(kernel);
}

/// The same for a kernel that holds so many values that it gains from the 32 registers of AVX-512.
template <class Kernel>
void vectorised_widely(const Kernel& kernel) {
#ifdef STILLFILM_DISPATCH_AVX2
  if (__builtin_cpu_supports("avx512vl")) return detail::run_with_avx512(kernel);
#endif
  vectorised(kernel);
}

}  // namespace stillfilm
