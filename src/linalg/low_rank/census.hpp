// How many eigenvalues of a ModalLoop lie right of a vertical line, by the argument principle on
//
//     r(λ) = det(I − G(λ)) Π (λ − pole_p) / (λ − estimate_p) = Π (λ − eigenvalue_p) / (λ − estimate_p).
//
// The count holds for any estimates. Good ones keep r near 1, so that few points follow its phase.
#pragma once

#include <span>

#include "linalg/low_rank/modal_loop.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

struct Census {
  int count = 0;
  /// The point of the line where r turned fastest, which is beside an eigenvalue if any is close.
  Complex suspect;
};

/// `estimates` has one entry a pole. The line is always sampled at the imaginary parts `watched`.
Census count_right_of(double line, const ModalLoop& loop, const ComplexVector& estimates,
                      std::span<const double> watched, const Monitor& monitor);

/// No eigenvalue is further than this from every pole, and beyond it |log det(I − G)| < 1/3.
double feedback_reach(const ModalLoop& loop);

}  // namespace stillfilm
