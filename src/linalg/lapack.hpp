// LAPACKE with std::complex as its complex type.
#pragma once

#include <complex>

#define lapack_complex_float std::complex<float>
#define lapack_complex_double std::complex<double>
#include <lapacke.h>

namespace stillfilm {

/// Throws NumericalError unless `info` is zero.
void require_lapack_success(int info, const char* routine);

}  // namespace stillfilm
