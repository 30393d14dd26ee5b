#include "linalg/small_eigensystem.hpp"

#include <gtest/gtest.h>

#include "core/random.hpp"

namespace stillfilm {
namespace {

ComplexMatrix graded_matrix(int size, double grading, Random& random) {
  return ComplexMatrix::NullaryExpr(size, size, [&](Eigen::Index i, Eigen::Index j) {
    return Complex(random.normal(), random.normal()) * std::pow(grading, static_cast<double>(i - j));
  });
}

TEST(SmallEigensystem, IsThatOfLapack) {
  Random random(11);
  for (const int size : {1, 2, 3, 7, 13, 25}) {
    for (const double grading : {1.0, 1.4}) {
      const ComplexMatrix a = graded_matrix(size, grading, random);
      const ModalBlock own = diagonalise_small(a), other = diagonalise(a);
      EXPECT_LT((own.poles - other.poles).norm(), 1e-12 * size) << size;
      EXPECT_LT((own.vectors - other.vectors).norm(), 1e-11 * size) << size;
      EXPECT_LT((own.inverse - other.inverse).norm(), 1e-11 * size * other.inverse.norm()) << size;
    }
  }
}

TEST(SmallEigensystem, KeepsBlocksThatDoNotInteractApart) {
  Random random(12);
  ComplexMatrix a = ComplexMatrix::Zero(7, 7);
  a.topLeftCorner(4, 4) = graded_matrix(4, 2, random);
  a.bottomRightCorner(3, 3) = graded_matrix(3, 2, random);
  const ModalBlock block = diagonalise_small(a);
  for (int i = 0; i < 7; ++i)
    EXPECT_NE(block.vectors.col(i).head(4).isZero(0), block.vectors.col(i).tail(3).isZero(0));
}

TEST(SmallEigensystem, LeavesWhatItCannotSolveToLapack) {
  ComplexMatrix defective(2, 2), cycle(3, 3);
  defective << 1, 1, 0, 1;
  cycle << 0, 0, 1, 1, 0, 0, 0, 1, 0;  // Its shift is zero, and a sweep leaves it as it was.
  for (const ComplexMatrix& a : {defective, cycle})
    EXPECT_EQ(diagonalise_small(a).poles, diagonalise(a).poles);
}

}  // namespace
}  // namespace stillfilm
