#include "linalg/banded.hpp"

#include "linalg/lapack.hpp"

namespace stillfilm {

// The _work forms do not search the whole band for NaN, which takes as long as a solve.

template <class Scalar>
void BandedLu<Scalar>::factorise() {
  const auto factorised = [&](auto routine) {
    const int n = static_cast<int>(band_.cols());
    return routine(LAPACK_COL_MAJOR, n, n, reach_, reach_, band_.data(), 3 * reach_ + 1, pivots_.data());
  };
  if constexpr (std::is_same_v<Scalar, double>) {
    require_lapack_success(factorised(LAPACKE_dgbtrf_work), "dgbtrf");
  } else {
    require_lapack_success(factorised(LAPACKE_zgbtrf_work), "zgbtrf");
  }
}

template <class Scalar>
typename BandedLu<Scalar>::Column BandedLu<Scalar>::solve(Column b) const {
  const auto solved = [&](auto routine) {
    const int n = static_cast<int>(band_.cols());
    return routine(LAPACK_COL_MAJOR, 'N', n, reach_, reach_, 1, band_.data(), 3 * reach_ + 1, pivots_.data(),
                   b.data(), n);
  };
  if constexpr (std::is_same_v<Scalar, double>) {
    require_lapack_success(solved(LAPACKE_dgbtrs_work), "dgbtrs");
  } else {
    require_lapack_success(solved(LAPACKE_zgbtrs_work), "zgbtrs");
  }
  return b;
}

template class BandedLu<double>;
template class BandedLu<Complex>;

}  // namespace stillfilm
