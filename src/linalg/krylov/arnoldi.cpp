#include "linalg/krylov/arnoldi.hpp"

#include <algorithm>

namespace stillfilm {
namespace {

// In the coordinates of the basis. `hessenberg` has one more row than columns.
std::vector<RitzPair> ritz_pairs(const Matrix& hessenberg) {
  const Eigen::Index size = hessenberg.cols();
  const Eigensystem small = eigensystem(hessenberg.topRows(size).cast<Complex>());
  std::vector<RitzPair> pairs;
  for (int j = 0; j < size; ++j) {
    const Complex value = small.values[j];
    if (value.imag() < -1e-6 * std::abs(value)) continue;
    const double residual = hessenberg(size, size - 1) * std::abs(small.vectors(size - 1, j));
    pairs.push_back({value, small.vectors.col(j), residual / std::abs(value)});
  }
  std::ranges::sort(pairs, std::greater{}, [](const RitzPair& pair) { return std::abs(pair.value); });
  return pairs;
}

}  // namespace

std::vector<RitzPair> arnoldi(const std::function<void(Vector&)>& apply, Vector start,
                              const ArnoldiSettings& settings) {
  const int most = static_cast<int>(std::min<Eigen::Index>(settings.most_vectors, start.size()));
  Matrix basis(start.size(), most);
  Matrix hessenberg = Matrix::Zero(most + 1, most);
  std::vector<RitzPair> pairs;
  Vector next = std::move(start);
  for (int size = 1; size <= most; ++size) {
    next.normalize();
    basis.col(size - 1) = next;
    apply(next);
    const double length = next.norm();
    // The second pass removes what round-off left of the first.
    for (int pass = 0; pass < 2; ++pass) {
      const Vector overlaps = basis.leftCols(size).transpose() * next;
      next.noalias() -= basis.leftCols(size) * overlaps;
      hessenberg.col(size - 1).head(size) += overlaps;
    }
    hessenberg(size, size - 1) = next.norm();
    const bool exhausted = size == most || next.norm() <= 1e-13 * length;
    if (!exhausted && size % 10 != 0) continue;
    pairs = ritz_pairs(hessenberg.topLeftCorner(size + 1, size));
    if (exhausted || pairs.front().residual <= settings.tolerance) break;
  }

  pairs.resize(std::min<std::size_t>(pairs.size(), settings.most_pairs));
  for (RitzPair& pair : pairs) {
    const Vector real = pair.vector.real();
    const Vector imaginary = pair.vector.imag();
    pair.vector.resize(basis.rows());
    pair.vector.real() = basis.leftCols(real.size()) * real;
    pair.vector.imag() = basis.leftCols(real.size()) * imaginary;
  }
  return pairs;
}

}  // namespace stillfilm
