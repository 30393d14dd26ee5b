#include "linalg/krylov/arnoldi.hpp"

#include <Spectra/GenEigsSolver.h>

#include <algorithm>

namespace stillfilm {
namespace {

// Spectra needs three dimensions, so the map gets two more, which it sends to 0.
struct PaddedMap {
  using Scalar = double;

  Eigen::Index rows() const { return size + 2; }
  Eigen::Index cols() const { return rows(); }
  void perform_op(const double* in, double* out) const {
    Vector x = Vector::Map(in, size);
    apply(x);
    Vector::Map(out, rows()) << x, 0, 0;
  }

  const std::function<void(Vector&)>& apply;
  Eigen::Index size;
};

// Spectra's own loop waits for every eigenvalue that is asked for. Here only the first must converge, so its
// factorisation is grown until that one has, and the others come with whatever residual they have by then.
struct GrowingFactorisation : Spectra::GenEigsSolver<PaddedMap> {
  using GenEigsSolver::GenEigsSolver;

  /// Grows it to `size` vectors. The pairs are in the coordinates of the basis.
  std::vector<RitzPair> grow_to(Eigen::Index size) {
    m_fac.factorize_from(m_fac.subspace_dim(), size, m_nmatop);
    const Eigensystem small =
        eigensystem(m_fac.matrix_H().topLeftCorner(size, size).cast<std::complex<double>>());
    std::vector<RitzPair> pairs;
    for (int j = 0; j < size; ++j) {
      const double modulus = std::abs(small.values[j]);
      if (small.values[j].imag() < -1e-6 * modulus) continue;
      pairs.push_back({small.values[j], small.vectors.col(j),
                       m_fac.f_norm() * std::abs(small.vectors(size - 1, j)) / modulus});
    }
    std::ranges::sort(pairs, std::greater{}, [](const RitzPair& pair) { return std::abs(pair.value); });
    return pairs;
  }

  const Eigen::MatrixXd& basis() const { return m_fac.matrix_V(); }
};

}  // namespace

std::vector<RitzPair> arnoldi(const std::function<void(Vector&)>& apply, const Vector& start,
                              const ArnoldiSettings& settings) {
  PaddedMap map{apply, start.size()};
  const Eigen::Index most = std::min<Eigen::Index>(settings.most_vectors, map.rows());
  GrowingFactorisation factorisation(map, 1, most);
  factorisation.init((Vector(map.rows()) << start, 0, 0).finished().data());
  std::vector<RitzPair> pairs;
  for (Eigen::Index size = 0; size < most && (size == 0 || pairs.front().residual > settings.tolerance);) {
    size = std::min(size + 10, most);
    pairs = factorisation.grow_to(size);
  }
  pairs.resize(std::min<std::size_t>(pairs.size(), settings.most_pairs));
  for (RitzPair& pair : pairs) {
    const auto basis = factorisation.basis().topLeftCorner(map.size, pair.vector.size());
    const Vector real = basis * Vector(pair.vector.real()), imaginary = basis * Vector(pair.vector.imag());
    pair.vector = real.cast<Complex>() + imaginary_unit * imaginary;
  }
  return pairs;
}

}  // namespace stillfilm
