// Dense Lyapunov equations, by Bartels and Stewart: in Schur vectors they are triangular.
#pragma once

#include "linalg/dense.hpp"

namespace stillfilm {

/// A = U T Uᴴ, with T upper triangular and U unitary.
struct SchurForm {
  ComplexMatrix t, u;
};

SchurForm schur_form(ComplexMatrix a);

/// X of T X + X Tᴴ + C = 0, for a stable upper triangular T.
ComplexMatrix triangular_lyapunov(const ComplexMatrix& t, const ComplexMatrix& c);
/// X of Tᴴ X + X T + C = 0, for the same.
ComplexMatrix adjoint_triangular_lyapunov(const ComplexMatrix& t, const ComplexMatrix& c);

}  // namespace stillfilm
