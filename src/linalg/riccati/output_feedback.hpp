// The constant gain u = K y, on outputs y = C x, that minimises J = trace P (Levine and Athans):
//
//     F* P + P F + Q + C* K* K C = 0,   F X + X F* + I = 0,   F = A + B K C,
//     ∇J = 2 (K C + B* P) X C* = 0.
//
// A and Q are block diagonal. Block j is driven by the scalar coupling.row(j) u, and adds sensing.col(j)
// times its state 0 to y. J is not convex, so the minimum is a local one.
#pragma once

#include <vector>

#include "linalg/riccati/subsystem.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

struct OutputFeedbackProblem {
  std::vector<const Subsystem*> blocks;
  ComplexMatrix coupling;
  ComplexMatrix sensing;
  /// The blocks come in conjugate pairs, and K must be real.
  bool is_real = false;
};

struct OutputFeedback {
  ComplexMatrix gain;
  /// Infinite if no gain was found that stabilises the core.
  double cost = 0;
  /// ‖∇J (C X C*)^(−1/2)‖ / (2 √J). Its square is about the share of J that one more step would save.
  double gradient = 0;
  /// Some blocks are outside the core: `cost` is an estimate, and the caller must check the stability.
  bool is_truncated = false;
};

/// Closes the loop around a core of about `core_poles` poles: the blocks that do not decay, then those that
/// feedback moves most. The others add their cost to first order in K, and the effort that they provoke.
OutputFeedback solve_output_feedback(const OutputFeedbackProblem& problem, int core_poles,
                                     const Monitor& monitor = {});

/// State 0 of `block`, which its cost must see, as a row that acts on the modal states.
ComplexRow modal_output(const Subsystem& block);

}  // namespace stillfilm
