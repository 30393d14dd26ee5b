#include "linalg/newton/continuation.hpp"

#include <gtest/gtest.h>

#include <cmath>

namespace stillfilm {
namespace {

/// Bratu's problem u'' + λ exp(u) = 0 on 99 inner points, with λ last.
Vector bratu(const Vector& x) {
  const long n = x.size() - 1;
  return Vector::NullaryExpr(n, [&](long i) {
    return (i > 0 ? x[i - 1] : 0) - 2 * x[i] + (i + 1 < n ? x[i + 1] : 0) +
           x[n] * std::exp(x[i]) / std::pow(n + 1, 2);
  });
}

const SmoothFunction smooth_bratu = {
    bratu, [](const Vector& x) -> VectorFunction {
      return [x, n = x.size() - 1](const Vector& dx) -> Vector {
        return Vector::NullaryExpr(n, [&](long i) {
          return (i > 0 ? dx[i - 1] : 0) - 2 * dx[i] + (i + 1 < n ? dx[i + 1] : 0) +
                 (dx[n] + x[n] * dx[i]) * std::exp(x[i]) / std::pow(n + 1, 2);
        });
      };
    }};

TEST(Continuation, FindsBratusFoldAndItsUpperSolution) {
  Continuation curve(smooth_bratu, Vector::Zero(100), Vector::Unit(100, 99), 1e-12);
  while (!curve.fold()) ASSERT_TRUE(curve.advance(0.5));
  EXPECT_NEAR(curve.fold().value_or(0), 3.513830719, 3e-4);
  std::optional<Vector> upper;
  while (!(upper = curve.crossing(1, {}))) ASSERT_TRUE(curve.advance(0.5));
  EXPECT_NEAR(upper.value()[49], 4.091467, 1e-3);
}

TEST(NewtonKrylov, AgreesWithDenseNewton) {
  const SmoothFunction f = with_last_held(smooth_bratu, 3);
  Vector dense = Vector::Zero(20), krylov = dense;
  ASSERT_TRUE(newton(f, dense, 1e-13, {}));
  ASSERT_TRUE(newton_krylov(f, krylov, {.tolerance = 1e-13, .most_evaluations = 200}, {}));
  EXPECT_NEAR(dense.maxCoeff(), 0.64, 0.01);
  EXPECT_LT((dense - krylov).norm(), 1e-10);
}

TEST(NewtonKrylov, BothSayIfThereIsNoZero) {
  const SmoothFunction f = with_last_held(smooth_bratu, 4);
  Vector dense = Vector::Zero(20), krylov = dense;
  EXPECT_FALSE(newton(f, dense, 1e-10, {}));
  EXPECT_FALSE(newton_krylov(f, krylov, {.tolerance = 1e-10, .most_evaluations = 200}, {}));
}

}  // namespace
}  // namespace stillfilm
