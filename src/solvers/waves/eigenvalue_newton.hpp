// Newton's method for one eigenvalue of a wave's disturbances, and its eigenvector.
#pragma once

#include "solvers/waves/wave_disturbances.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

/// From the errors of T(λ) v and of the size of v, roughly to those of v and, last, of λ.
using EigenCorrection = std::function<ComplexVector(const ComplexVector&, Complex)>;

/// From a guess of λ and of v, which has unit length.
std::optional<Complex> polished_eigenvalue(WaveDisturbances& whole, Complex lambda,
                                           const ComplexVector& shape, const EigenCorrection& correction,
                                           double tolerance, const Monitor& monitor);

}  // namespace stillfilm
