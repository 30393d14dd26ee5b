// Dense matrices, and their factorisations by LAPACK. Eigen's own decompositions are slower, and slow to
// compile, so the project includes only Eigen/Core.
#pragma once

#include <Eigen/Core>
#include <vector>

#include "core/types.hpp"

namespace stillfilm {

using Matrix = Eigen::MatrixXd;
using Vector = Eigen::VectorXd;
using ComplexMatrix = Eigen::MatrixXcd;
using ComplexVector = Eigen::VectorXcd;
using ComplexRow = Eigen::RowVectorXcd;

/// A pole with a real part above −neutral_growth does not decay.
inline constexpr double neutral_growth = 1e-10;

/// A vectors = vectors diag(values), with unit columns.
struct Eigensystem {
  ComplexVector values;
  ComplexMatrix vectors;
};

/// On any branch. Its real part is −∞ for a singular matrix.
Complex log_determinant(ComplexMatrix a);

// Each of these throws NumericalError if LAPACK fails or the matrix is singular.

/// Solves A X = B.
ComplexMatrix solve(ComplexMatrix a, ComplexMatrix b);
Matrix solve_real(Matrix a, Matrix b);
ComplexMatrix inverse(const ComplexMatrix& a);
/// The L of a = L Lᵀ, in the lower triangle; the rest is left as it was.
Matrix cholesky_factor(Matrix a);
/// Adds columns columnsᵀ to the lower triangle of `sum`.
void add_lower_products(Matrix& sum, const Eigen::Ref<const Matrix>& columns);
/// The left singular vectors of a matrix with no fewer rows than columns, and its singular values, falling.
std::pair<Matrix, Vector> principal_directions(Matrix a);
/// The factors of one matrix, for many right-hand sides.
template <class Scalar>
class Lu {
 public:
  using Column = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;
  explicit Lu(Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic> a);
  Column solve(Column b) const;

 private:
  Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic> factors_;
  std::vector<int> pivots_;
};

/// Sorted by falling real part.
ComplexVector real_eigenvalues(Matrix a);
/// Sorted by falling real part.
ComplexVector eigenvalues(ComplexMatrix a);
/// Sorted by falling real part.
Eigensystem eigensystem(ComplexMatrix a);
/// Sorted by rising value.
Eigensystem hermitian_eigensystem(ComplexMatrix a);

/// A = vectors diag(poles) inverse, least damped first.
struct ModalBlock {
  ComplexVector poles;
  ComplexMatrix vectors;
  ComplexMatrix inverse;
};

ModalBlock diagonalise(ComplexMatrix a);

}  // namespace stillfilm
