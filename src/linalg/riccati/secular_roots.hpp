// The roots with Re s < 0 of the secular equation
//
//     φ(s) = 1 + Σ_j (even_j − i odd_j u_j) / (damping_j² − u_j²) = 0,   u_j = s − i frequency_j.
//
// φ is real and positive on the imaginary axis, so its roots come in pairs (s, −s*), one pair a term.
#pragma once

#include <vector>

#include "core/types.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

/// No two terms may have the same damping and frequency.
struct SecularTerms {
  std::vector<double> damping, frequency, even, odd;

  int size() const { return static_cast<int>(damping.size()); }
};

/// Root j, less its term's pole −damping_j + i frequency_j: a weak term's root is too near its pole to be
/// held otherwise. The caller checks the result, for the iteration stops after a fixed number of sweeps.
std::vector<Complex> secular_root_offsets(const SecularTerms& terms, const Monitor& monitor);

}  // namespace stillfilm
