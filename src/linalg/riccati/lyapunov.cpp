#include "linalg/riccati/lyapunov.hpp"

#include "linalg/lapack.hpp"

namespace stillfilm {

SchurForm schur_form(ComplexMatrix a) {
  const int n = a.rows();
  ComplexMatrix u(n, n);
  ComplexVector poles(n);
  int sorted = 0;
  require_lapack_success(
      LAPACKE_zgees(LAPACK_COL_MAJOR, 'V', 'N', nullptr, n, a.data(), n, &sorted, poles.data(), u.data(), n),
      "zgees");
  return {std::move(a), std::move(u)};
}

// LAPACK's ztrsyl would do, but it calls the strided zdotu, which in OpenBLAS 0.3.21 reads past the end of
// the matrix.
ComplexMatrix triangular_lyapunov(const ComplexMatrix& t, const ComplexMatrix& c) {
  ComplexMatrix x = -c;
  for (Eigen::Index j = t.rows() - 1; j >= 0; --j) {
    for (Eigen::Index k = j + 1; k < t.rows(); ++k) x.col(j) -= std::conj(t(j, k)) * x.col(k);
    for (Eigen::Index i = t.rows() - 1; i >= 0; --i) {
      x(i, j) /= t(i, i) + std::conj(t(j, j));
      x.col(j).head(i) -= x(i, j) * t.col(i).head(i);
    }
  }
  return x;
}

// With its states in reverse order, the adjoint is upper triangular too.
ComplexMatrix adjoint_triangular_lyapunov(const ComplexMatrix& t, const ComplexMatrix& c) {
  return triangular_lyapunov(t.adjoint().reverse(), c.reverse()).reverse();
}

}  // namespace stillfilm
