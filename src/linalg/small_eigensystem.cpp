// The shifted QR algorithm, with plane rotations throughout: a = D Z T Z* D⁻¹, where D balances it, Z is
// unitary and T triangular. The eigenvectors X of T are triangular too, so those of a, D Z X, are simple to
// invert.
#include "linalg/small_eigensystem.hpp"

#include <algorithm>
#include <limits>
#include <numeric>

#include <utility>
#include "core/simd.hpp"

namespace stillfilm {
namespace {

constexpr int largest_small_matrix = 40, most_sweeps = 40;
constexpr double rounding = std::numeric_limits<double>::epsilon();

double rough_size(Complex c) { return std::abs(c.real()) + std::abs(c.imag()); }

/// Takes (a, b) to (cosine a + sine b, cosine b − conj(sine) a).
struct PlaneRotation {
  double cosine = 1;
  Complex sine = 0;

  /// The one that makes b zero.
  static PlaneRotation clearing(Complex a, Complex b) {
    const double first = squared(a), second = squared(b);
    if (second < 1e-280) return {};
    if (first < 1e-32 * second) return {0, std::conj(b) / std::sqrt(second)};
    const double cosine = std::sqrt(first / (first + second));
    return {cosine, a * std::conj(b) * (cosine / first)};
  }

  void apply(Complex* a, Complex* b, long stride, long count) const {
    const double real = sine.real(), imaginary = sine.imag();
    for (long i = 0; i < count * stride; i += stride) {
      const HalfPack x = load(a[i]), y = load(b[i]);
      store(a[i], cosine * x + real * y + imaginary * times_i(y));
      store(b[i], cosine * y - real * x + imaginary * times_i(x));
    }
  }
};

class SmallSchur {
 public:
  explicit SmallSchur(const ComplexMatrix& a)
      : n_(a.rows()), t_(a), z_(ComplexMatrix::Identity(n_, n_)), scales_(Vector::Ones(n_)) {}

  /// Returns false if it does not converge.
  bool triangularise() {
    balance();
    for (long j = 0; j + 2 < n_; ++j) {
      for (long i = n_ - 1; i > j + 1; --i) clear(i, j, n_);
    }
    for (long last = n_ - 1, sweeps = 0; last > 0;) {
      long first = last;
      while (first > 0 && !splits_at(first)) --first;
      if (first < last && ++sweeps > most_sweeps) return false;
      if (first < last) {
        sweep(first, last);
        continue;
      }
      --last;
      sweeps = 0;
    }
    return true;
  }

  /// Unordered and unscaled.
  ModalBlock block() const {
    ComplexMatrix right = ComplexMatrix::Identity(n_, n_), left = right;
    const auto over = [](Complex sum, Complex gap) {
      return sum == 0.0 ? sum : sum * std::conj(gap) / squared(gap);
    };
    for (long k = 0; k < n_; ++k) {
      for (long i = k - 1; i >= 0; --i) {
        Complex sum = 0;
        for (long j = i + 1; j <= k; ++j) sum += t_(i, j) * right(j, k);
        right(i, k) = over(sum, t_(k, k) - t_(i, i));
      }
      for (long i = 0; i < k; ++i) {
        Complex sum = 0;
        for (long j = i; j < k; ++j) sum += left(i, j) * right(j, k);
        left(i, k) = -sum;
      }
    }
    return {t_.diagonal(), scales_.asDiagonal() * z_.lazyProduct(right),
            left.lazyProduct(z_.adjoint()) * scales_.cwiseInverse().asDiagonal()};
  }

 private:
  /// Scales each row and its column by a power of 2, until they are of like size.
  void balance() {
    for (bool changed = true; std::exchange(changed, false);) {
      for (long i = 0; i < n_; ++i) {
        double row = 0, column = 0;
        for (long j = 0; j < n_; ++j) {
          row += squared(t_(i, j));
          column += squared(t_(j, i));
        }
        if (!(row > 0 && column > 0) || (row < 16 * column && column < 16 * row)) continue;
        const double factor = std::ldexp(1.0, std::ilogb(row / column) / 4);
        if (factor == 1 || !std::isfinite(factor)) continue;
        t_.col(i) *= factor;
        t_.row(i) *= 1 / factor;
        scales_[i] *= factor;
        changed = true;
      }
    }
  }

  /// Mixes the rows i − 1 and i from one column on, and those columns in the first `rows`.
  void rotate(const PlaneRotation& rotation, long i, long from, long rows) {
    const PlaneRotation back{rotation.cosine, std::conj(rotation.sine)};
    rotation.apply(&t_(i - 1, from), &t_(i, from), n_, n_ - from);
    back.apply(&t_(0, i - 1), &t_(0, i), 1, rows);
    back.apply(&z_(0, i - 1), &z_(0, i), 1, n_);
  }

  void clear(long i, long j, long rows) {
    if (t_(i, j) != 0.0) rotate(PlaneRotation::clearing(t_(i - 1, j), t_(i, j)), i, j, rows);
    t_(i, j) = 0;
  }

  bool splits_at(long i) {
    if (!(rough_size(t_(i, i - 1)) <= rounding / 2 * (rough_size(t_(i - 1, i - 1)) + rough_size(t_(i, i)))))
      return false;
    t_(i, i - 1) = 0;
    return true;
  }

  /// With Wilkinson's shift, the eigenvalue of the last two rows that is nearer to their corner.
  void sweep(long first, long last) {
    const Complex half = (t_(last - 1, last - 1) - t_(last, last)) / 2.0,
                  coupling = t_(last - 1, last) * t_(last, last - 1);
    const Complex root = std::sqrt(half * half + coupling);
    const Complex larger = squared(half + root) > squared(half - root) ? half + root : half - root;
    const Complex shift = t_(last, last) - (larger == 0.0 ? larger : coupling / larger);
    rotate(PlaneRotation::clearing(t_(first, first) - shift, t_(first + 1, first)), first + 1, first,
           std::min(first + 2, last) + 1);
    for (long i = first + 2; i <= last; ++i) clear(i, i - 2, std::min(i + 1, last) + 1);
  }

  long n_;
  ComplexMatrix t_, z_;
  Vector scales_;
};

}  // namespace

// As from LAPACK, each vector has unit length, and its largest entry is positive.
ModalBlock diagonalise_small(const ComplexMatrix& a) {
  const long n = a.rows();
  if (n > largest_small_matrix || !a.allFinite()) return diagonalise(a);
  SmallSchur schur(a);
  bool converged = false;
  ModalBlock raw;
  vectorised([&] { converged = schur.triangularise(); });
  if (converged) raw = schur.block();
  if (!converged || !raw.inverse.allFinite()) return diagonalise(a);

  std::vector<long> order(n);
  std::iota(order.begin(), order.end(), 0);
  std::ranges::stable_sort(order, std::greater{}, [&](long i) { return raw.poles[i].real(); });
  ModalBlock block = raw;
  for (long i = 0; const long from : order) {
    Eigen::Index largest = 0;
    const double square = raw.vectors.col(from).cwiseAbs2().maxCoeff(&largest),
                 length = raw.vectors.col(from).norm();
    const Complex phase = raw.vectors(largest, from) / std::sqrt(square);
    block.poles[i] = raw.poles[from];
    block.vectors.col(i) = raw.vectors.col(from) * (std::conj(phase) / length);
    block.inverse.row(i++) = raw.inverse.row(from) * (phase * length);
  }
  return block.inverse.norm() < 1e6 ? block : diagonalise(a);
}

}  // namespace stillfilm
