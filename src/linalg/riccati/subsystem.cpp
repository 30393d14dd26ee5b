#include "linalg/riccati/subsystem.hpp"

#include <vector>

namespace stillfilm {

Subsystem::Subsystem(ComplexMatrix dynamics, ComplexMatrix input, ComplexMatrix cost)
    : a(std::move(dynamics)), b(std::move(input)), q(std::move(cost)) {
  const Eigensystem modes = eigensystem(a);
  const ComplexMatrix left = inverse(modes.vectors);
  const ComplexMatrix full_q = modes.vectors.adjoint().lazyProduct(q).eval().lazyProduct(modes.vectors);
  const double unseen = 1e-28 * q.norm();
  std::vector<int> kept;
  for (int j = 0; j < states(); ++j) {
    const bool seen = std::abs(full_q(j, j)) * left.row(j).squaredNorm() > unseen;
    if (seen || modes.values[j].real() >= -neutral_growth) kept.push_back(j);
  }
  poles = modes.values(kept);
  to_modal = left(kept, Eigen::indexing::all);
  modal_b = to_modal.lazyProduct(b);
  modal_q = full_q(kept, kept);
}

Subsystem Subsystem::conjugate() const {
  Subsystem result;
  result.a = a.conjugate();
  result.b = b.conjugate();
  result.q = q.conjugate();
  result.poles = poles.conjugate();
  result.to_modal = to_modal.conjugate();
  result.modal_b = modal_b.conjugate();
  result.modal_q = modal_q.conjugate();
  return result;
}

}  // namespace stillfilm
