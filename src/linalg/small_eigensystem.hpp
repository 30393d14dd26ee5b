#pragma once

#include "linalg/dense.hpp"

namespace stillfilm {

/// The same as diagonalise(), and several times as quick for a matrix of a few dozen rows at most, on which
/// LAPACK spends its time on calls and safeguards. Poles of equal growth may come in another order. It leaves
/// a matrix that is large or nearly defective to diagonalise().
ModalBlock diagonalise_small(const ComplexMatrix& a);

}  // namespace stillfilm
