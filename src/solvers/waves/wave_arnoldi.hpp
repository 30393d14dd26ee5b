// The rightmost eigenvalue of a wave's disturbances, where they are too many for a dense matrix.
//
// Arnoldi's method works on (J + σ M)⁻¹ M by finite differences. That maps the imaginary axis to a circle
// with all that decays inside it, so the rightmost eigenvalues are outermost, and converge first. Newton's
// method then takes them to the true operator.
#pragma once

#include "solvers/waves/wave_disturbances.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

/// Empty if it does not settle.
std::optional<Complex> rightmost_by_arnoldi(WaveDisturbances& whole, const Monitor& monitor);

}  // namespace stillfilm
