// Band matrices, by LAPACK.
#pragma once

#include "linalg/dense.hpp"

namespace stillfilm {

template <class Scalar>
class BandedLu {
 public:
  using Column = Eigen::Matrix<Scalar, Eigen::Dynamic, 1>;

  /// A matrix of zeros, whose entries will lie within `reach` of the diagonal.
  BandedLu(int size, int reach) : reach_(reach), band_(Band::Zero(3L * reach + 1, size)), pivots_(size) {}

  /// Only before factorise().
  Scalar& operator()(int row, int column) { return band_(2 * reach_ + row - column, column); }
  /// Throws NumericalError if the matrix is singular.
  void factorise();
  Column solve(Column b) const;

 private:
  using Band = Eigen::Matrix<Scalar, Eigen::Dynamic, Eigen::Dynamic>;
  int reach_;
  Band band_;
  std::vector<int> pivots_;
};

}  // namespace stillfilm
