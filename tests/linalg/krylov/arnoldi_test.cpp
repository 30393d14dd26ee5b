#include "linalg/krylov/arnoldi.hpp"

#include <gtest/gtest.h>

#include "core/random.hpp"

namespace stillfilm {
namespace {

std::vector<RitzPair> pairs_of(const Eigen::MatrixXd& matrix, const Vector& start) {
  return arnoldi([&](Vector& x) { x = matrix * x; }, start,
                 {.most_vectors = 60, .tolerance = 1e-10, .most_pairs = 3});
}

TEST(Arnoldi, FindsTheLeadingPairOfATriangularMatrixAndStatesItsResidual) {
  Random random(17);
  Eigen::MatrixXd matrix = Eigen::MatrixXd::Zero(100, 100);
  for (int j = 0; j < 100; ++j) {
    for (int i = 0; i < j; ++i) matrix(i, j) = 0.1 * (random.uniform() - 0.5);
    matrix(j, j) = 1.2 * (random.uniform() - 0.5);
  }
  matrix.topLeftCorner(2, 2) << 0.6, 0.7, -0.7, 0.6;

  const std::vector<RitzPair> pairs = pairs_of(matrix, Vector::Ones(100));
  ASSERT_EQ(pairs.size(), 3);
  EXPECT_LT(std::abs(pairs[0].value - Complex(0.6, 0.7)), 1e-9);
  for (const auto& [value, vector, residual] : pairs) {
    const ComplexVector error = matrix.cast<Complex>() * vector - value * vector;
    EXPECT_NEAR(error.norm() / std::abs(value), residual, 1e-12);
  }
}

TEST(Arnoldi, StopsAtAnInvariantSubspace) {
  const Eigen::MatrixXd matrix = Eigen::Vector4d(0.5, -0.8, 0.1, 0).asDiagonal();
  const std::vector<RitzPair> pairs = pairs_of(matrix, Eigen::Vector4d(1, 1, 0, 0));
  ASSERT_EQ(pairs.size(), 2);
  EXPECT_NEAR(pairs[0].value.real(), -0.8, 1e-14);
  EXPECT_NEAR(pairs[1].value.real(), 0.5, 1e-14);
  EXPECT_EQ(pairs_of(matrix, Eigen::Vector4d(0, 0, 0, 1)).front().value, Complex(0));
}

}  // namespace
}  // namespace stillfilm
