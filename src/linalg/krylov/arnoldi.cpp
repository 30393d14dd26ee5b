#include "linalg/krylov/arnoldi.hpp"

#include <cblas.h>

#include <algorithm>
#include <limits>

namespace stillfilm {
namespace {

/// A V = V H + remainder eᵀ, with V orthonormal and H upper Hessenberg, grown a column at a time.
class KrylovBasis {
 public:
  KrylovBasis(const Vector& start, Eigen::Index most)
      : vectors_(start.size(), most), hessenberg_(Eigen::MatrixXd::Zero(most, most)), remainder_(start) {}

  /// No more vectors fit, or the map leaves their span unchanged.
  bool complete() const { return size_ == vectors_.cols() || invariant_; }

  void grow(const std::function<void(Vector&)>& apply) {
    if (size_ > 0) hessenberg_(size_, size_ - 1) = remainder_.norm();
    remainder_.stableNormalize();
    vectors_.col(size_++) = remainder_;
    apply(remainder_);
    const double image = remainder_.norm();
    // A second pass of Gram–Schmidt removes what round-off left after the first.
    for (int pass = 0; pass < 2; ++pass) {
      Vector overlaps = Vector::Zero(size_);
      add_product(CblasTrans, 1, remainder_, overlaps);
      add_product(CblasNoTrans, -1, overlaps, remainder_);
      hessenberg_.col(size_ - 1).head(size_) += overlaps;
    }
    invariant_ = remainder_.norm() <= std::numeric_limits<double>::epsilon() * image;
  }

  /// The pairs are in the coordinates of the basis.
  std::vector<RitzPair> pairs() const {
    const Eigensystem small = eigensystem(hessenberg_.topLeftCorner(size_, size_).cast<Complex>());
    const double remainder = remainder_.norm();
    std::vector<RitzPair> pairs;
    for (int j = 0; j < size_; ++j) {
      const double modulus = std::abs(small.values[j]);
      if (small.values[j].imag() < -1e-6 * modulus) continue;
      pairs.push_back({small.values[j], small.vectors.col(j),
                       remainder == 0 ? 0 : remainder * std::abs(small.vectors(size_ - 1, j)) / modulus});
    }
    std::ranges::sort(pairs, std::greater{}, [](const RitzPair& pair) { return std::abs(pair.value); });
    return pairs;
  }

  ComplexVector expanded(const ComplexVector& coordinates) const {
    Vector real = Vector::Zero(vectors_.rows()), imaginary = real;
    add_product(CblasNoTrans, 1, coordinates.real(), real);
    if (!coordinates.imag().isZero(0)) add_product(CblasNoTrans, 1, coordinates.imag(), imaginary);
    return real.cast<Complex>() + imaginary_unit * imaginary;
  }

 private:
  // Twice as fast as Eigen's own product with a vector.
  void add_product(CBLAS_TRANSPOSE transpose, double factor, const Vector& x, Vector& y) const {
    const int rows = static_cast<int>(vectors_.rows());
    cblas_dgemv(CblasColMajor, transpose, rows, size_, factor, vectors_.data(), rows, x.data(), 1, 1,
                y.data(), 1);
  }

  Eigen::MatrixXd vectors_, hessenberg_;
  Vector remainder_;
  Eigen::Index size_ = 0;
  bool invariant_ = false;
};

}  // namespace

// Only the first pair must converge. The others come with whatever residual they have by then.
std::vector<RitzPair> arnoldi(const std::function<void(Vector&)>& apply, const Vector& start,
                              const ArnoldiSettings& settings) {
  constexpr int vectors_between_checks = 10;
  KrylovBasis basis(start, std::min<Eigen::Index>(settings.most_vectors, start.size()));
  std::vector<RitzPair> pairs;
  do {
    for (int j = 0; j < vectors_between_checks && !basis.complete(); ++j) basis.grow(apply);
    pairs = basis.pairs();
  } while (!basis.complete() && pairs.front().residual > settings.tolerance);
  pairs.resize(std::min<std::size_t>(pairs.size(), settings.most_pairs));
  for (RitzPair& pair : pairs) pair.vector = basis.expanded(pair.vector);
  return pairs;
}

}  // namespace stillfilm
