#pragma once

#include <complex>
#include <vector>

#include "stillfilm/case.hpp"

namespace stillfilm {

/// The eigenvalues λ of waves exp(λ t + i (k x + l z)) on the flat film, least damped first. Navier–Stokes
/// uses `ny` polynomials across the depth: raise it until the eigenvalues that you need settle.
std::vector<std::complex<double>> spectrum(Model model, const Film& film, std::complex<double> k,
                                           std::complex<double> l = 0, int ny = 24);

}  // namespace stillfilm
