// One diagonal block of a Riccati problem,
//
//     dx/dt = a x + b v,   cost x* q x,
//
// with a column of b for each way in which it is driven, and the same in the eigenvectors of a.
#pragma once

#include "linalg/dense.hpp"

namespace stillfilm {

struct Subsystem {
  Subsystem() = default;
  /// `cost` is Hermitian and positive semidefinite, and must see every pole that does not decay.
  Subsystem(ComplexMatrix dynamics, ComplexMatrix input, ComplexMatrix cost);

  int states() const { return static_cast<int>(a.rows()); }
  bool decays() const { return poles.size() == 0 || poles[0].real() < -neutral_growth; }
  Subsystem conjugate() const;

  ComplexMatrix a;
  ComplexMatrix b;
  ComplexMatrix q;

  /// The eigenvalues, least damped first, without those that decay unseen by the cost: their gain is zero.
  ComplexVector poles;
  /// y = to_modal x obeys dy/dt = diag(poles) y + modal_b v, at the cost y* modal_q y.
  ComplexMatrix to_modal;
  ComplexMatrix modal_b;
  ComplexMatrix modal_q;
};

}  // namespace stillfilm
