#include "control/design/plate/wiener_hopf.hpp"

#include <gtest/gtest.h>

#include "core/random.hpp"

namespace stillfilm {
namespace {

// The same optimum from its normal equations, Σ_b mean(effect Q_b reading exp(i (b − a) θ)) = −mean(cross
// exp(−iaθ)).
TEST(WienerHopf, AgreesWithTheBlockToeplitzSystem) {
  constexpr int jets = 2, sensors = 3, size = jets * sensors, angles = 256, lags = 30;
  Random random(3);
  const auto smooth = [&](int rows, int columns) {
    ComplexMatrix taps(rows, 3 * columns);
    for (Complex& tap : taps.reshaped()) tap = {random.normal(), random.normal()};
    return OnCircle(taps, columns, angles);
  };
  OnCircle effect = smooth(jets, jets), reading = smooth(sensors, sensors), cross = smooth(jets, sensors);
  std::vector<ComplexMatrix> diagonals(2 * lags, ComplexMatrix::Zero(size, size));
  ComplexMatrix right = ComplexMatrix::Zero(size * lags, 1), system(size * lags, size * lags);
  for (int i = 0; i < angles; ++i) {
    const auto turn = [&](int lag) { return std::polar(1.0, 2 * pi * i * lag / angles); };
    effect[i] = effect[i].adjoint() * effect[i] + 8 * ComplexMatrix::Identity(jets, jets);
    reading[i] = reading[i] * reading[i].adjoint() + 12 * ComplexMatrix::Identity(sensors, sensors);
    cross[i] *= turn(-1);
    const ComplexMatrix both = ComplexMatrix::NullaryExpr(size, size, [&](long row, long column) {
      return effect[i](row % jets, column % jets) * reading[i](column / jets, row / jets);
    });
    for (int apart = -lags; apart < lags; ++apart) diagonals[lags + apart] += turn(apart) * both;
    for (int a = 0; a < lags; ++a)
      right.middleRows(a * size, size) -= turn(-a) * ComplexMatrix(cross[i]).reshaped();
  }
  for (int a = 0; a < lags; ++a) {
    for (int b = 0; b < lags; ++b) system.block(a * size, b * size, size, size) = diagonals[lags + b - a];
  }
  const ComplexMatrix expected = solve(system, right).reshaped(jets, sensors * lags);
  EXPECT_LT((wiener_filter(effect, reading, cross, 1e-6).taps.leftCols(sensors * lags) - expected).norm(),
            1e-6 * expected.norm());
}

}  // namespace
}  // namespace stillfilm
