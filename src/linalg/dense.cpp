#include "linalg/dense.hpp"

#include <algorithm>
#include <numeric>
#include <string>
#include <vector>

#include "linalg/lapack.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {

void require_lapack_success(int info, const char* routine) {
  if (info != 0) {
    throw NumericalError(std::string("LAPACK's ") + routine + " failed with code " + std::to_string(info));
  }
}

ComplexMatrix solve(ComplexMatrix a, ComplexMatrix b) {
  const int n = static_cast<int>(a.rows());
  if (n == 0) return b;
  std::vector<int> pivots(n);
  require_lapack_success(
      LAPACKE_zgesv(LAPACK_COL_MAJOR, n, static_cast<int>(b.cols()), a.data(), n, pivots.data(), b.data(), n),
      "zgesv");
  return b;
}

Matrix solve_real(Matrix a, Matrix b) {
  const int n = static_cast<int>(a.rows());
  if (n == 0) return b;
  std::vector<int> pivots(n);
  require_lapack_success(
      LAPACKE_dgesv(LAPACK_COL_MAJOR, n, static_cast<int>(b.cols()), a.data(), n, pivots.data(), b.data(), n),
      "dgesv");
  return b;
}

ComplexMatrix inverse(const ComplexMatrix& a) {
  return solve(a, ComplexMatrix::Identity(a.rows(), a.rows()));
}

Matrix cholesky_factor(Matrix a) {
  const int n = static_cast<int>(a.rows());
  require_lapack_success(LAPACKE_dpotrf(LAPACK_COL_MAJOR, 'L', n, a.data(), std::max(n, 1)), "dpotrf");
  return a;
}

void add_lower_products(Matrix& sum, const Eigen::Ref<const Matrix>& columns) {
  if (columns.cols() > 0) sum.selfadjointView<Eigen::Lower>().rankUpdate(columns);
}

std::pair<Matrix, Vector> principal_directions(Matrix a) {
  const int rows = static_cast<int>(a.rows()), columns = static_cast<int>(a.cols());
  Vector values(columns);
  Matrix right(columns, columns);
  require_lapack_success(LAPACKE_dgesdd(LAPACK_COL_MAJOR, 'O', rows, columns, a.data(), rows, values.data(),
                                        nullptr, 1, right.data(), columns),
                         "dgesdd");
  return {std::move(a), std::move(values)};
}

Complex log_determinant(ComplexMatrix a) {
  const int n = static_cast<int>(a.rows());
  std::vector<int> pivots(n);
  LAPACKE_zgetrf_work(LAPACK_COL_MAJOR, n, n, a.data(), n, pivots.data());
  Complex sum = 0;
  for (int i = 0; i < n; ++i) sum += std::log(pivots[i] == i + 1 ? a(i, i) : -a(i, i));
  return sum;
}

template <class Scalar>
Lu<Scalar>::Lu(Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic> a)
    : factors_(std::move(a)), pivots_(factors_.rows()) {
  const int n = static_cast<int>(factors_.rows());
  if constexpr (std::is_same_v<Scalar, double>) {
    require_lapack_success(LAPACKE_dgetrf(LAPACK_COL_MAJOR, n, n, factors_.data(), n, pivots_.data()),
                           "dgetrf");
  } else {
    require_lapack_success(LAPACKE_zgetrf(LAPACK_COL_MAJOR, n, n, factors_.data(), n, pivots_.data()),
                           "zgetrf");
  }
}

template <class Scalar>
typename Lu<Scalar>::Column Lu<Scalar>::solve(Column b) const {
  for (int i = 0; i < b.size(); ++i) std::swap(b[i], b[pivots_[i] - 1]);
  const Eigen::Index n = b.size();
  for (Eigen::Index j = 0; j < n; ++j) b.tail(n - j - 1) -= b[j] * factors_.col(j).tail(n - j - 1);
  for (Eigen::Index j = n - 1; j >= 0; --j) {
    b[j] /= factors_(j, j);
    b.head(j) -= b[j] * factors_.col(j).head(j);
  }
  return b;
}

template class Lu<double>;
template class Lu<Complex>;

ComplexVector real_eigenvalues(Matrix a) {
  const int n = static_cast<int>(a.rows());
  Vector real(n), imaginary(n);
  require_lapack_success(LAPACKE_dgeev(LAPACK_COL_MAJOR, 'N', 'N', n, a.data(), n, real.data(),
                                       imaginary.data(), nullptr, 1, nullptr, 1),
                         "dgeev");
  ComplexVector values(n);
  for (int i = 0; i < n; ++i) values[i] = {real[i], imaginary[i]};
  std::sort(values.data(), values.data() + n, [](Complex x, Complex y) { return x.real() > y.real(); });
  return values;
}

ComplexVector eigenvalues(ComplexMatrix a) {
  const int n = static_cast<int>(a.rows());
  ComplexVector values(n);
  if (n == 0) return values;
  require_lapack_success(
      LAPACKE_zgeev(LAPACK_COL_MAJOR, 'N', 'N', n, a.data(), n, values.data(), nullptr, 1, nullptr, 1),
      "zgeev");
  std::sort(values.data(), values.data() + n, [](Complex x, Complex y) { return x.real() > y.real(); });
  return values;
}

Eigensystem eigensystem(ComplexMatrix a) {
  const int n = static_cast<int>(a.rows());
  if (n == 0) return {};
  ComplexVector values(n);
  ComplexMatrix vectors(n, n);
  require_lapack_success(
      LAPACKE_zgeev(LAPACK_COL_MAJOR, 'N', 'V', n, a.data(), n, values.data(), nullptr, 1, vectors.data(), n),
      "zgeev");
  std::vector<int> order(n);
  std::iota(order.begin(), order.end(), 0);
  std::sort(order.begin(), order.end(), [&](int i, int j) { return values[i].real() > values[j].real(); });
  Eigensystem sorted{ComplexVector(n), std::move(a)};
  for (int i = 0; i < n; ++i) {
    sorted.values[i] = values[order[i]];
    sorted.vectors.col(i) = vectors.col(order[i]);
  }
  return sorted;
}

Eigensystem hermitian_eigensystem(ComplexMatrix a) {
  const int n = static_cast<int>(a.rows());
  if (n == 0) return {};
  Vector values(n);
  require_lapack_success(LAPACKE_zheevd(LAPACK_COL_MAJOR, 'V', 'L', n, a.data(), n, values.data()), "zheevd");
  return {values.cast<Complex>(), std::move(a)};
}

ModalBlock diagonalise(ComplexMatrix a) {
  const auto attempt = [&a] {
    Eigensystem system = eigensystem(a);
    ComplexMatrix inverted = inverse(system.vectors);
    return ModalBlock{std::move(system.values), std::move(system.vectors), std::move(inverted)};
  };
  ModalBlock block = attempt();
  if (block.inverse.norm() < 1e11) return block;
  // A defective block has no basis of eigenvectors, but has neighbours that do.
  for (int i = 0; i < a.rows(); ++i) a(i, i) -= 1e-6 * i / static_cast<double>(a.rows());
  return attempt();
}

}  // namespace stillfilm
