// The least damped eigenvalues of a ModalLoop, with no dense matrix of its full size.
//
//  1. A dense solve on the poles that the feedback moves most gives estimates.
//  2. Rayleigh quotient iteration on the whole loop refines the leading ones, each shifted solve by Woodbury.
//  3. The argument principle counts the eigenvalues right of the best. If there are any, bisection on that
//     count corners one, and step 3 repeats.
#pragma once

#include "linalg/low_rank/modal_loop.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

struct EigenvalueSearch {
  /// How many estimates to refine at least.
  int count = 1;
  /// The size of the dense solve; 0 chooses it.
  int dense_size = 0;
  /// False skips step 3, for searches that confirm their result afterwards.
  bool certify = true;
};

/// Eigenvalues of the whole loop, least damped first. None lies more than 1e-7 (1 + |λ|) right of the first;
/// the rest are those met on the way.
std::vector<LoopEigenvalue> rightmost_eigenvalues(const ModalLoop& loop, const EigenvalueSearch& search = {},
                                                  const Monitor& monitor = {});

/// Sorts by falling growth, and drops repeats and all after the first `count`.
void keep_least_damped(std::vector<LoopEigenvalue>& eigenvalues, std::size_t count);

}  // namespace stillfilm
