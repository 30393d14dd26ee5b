#include "physics/plate/spatial_waves.hpp"

#include <gtest/gtest.h>

namespace stillfilm {
namespace {

// Benney's λ is −2ik + B k² − C k⁴. Its saddle is neutral where 2 √(C / B³) = (2 + √7) √((√7 − 1) / 6) × 2/3.
TEST(SpatialWaves, BenneysFilmTurnsAbsoluteAtTheExactSaddle) {
  const double speed = (2 + std::sqrt(7.0)) * std::sqrt((std::sqrt(7.0) - 1) / 6) * 2 / 3;
  for (const double angle : {1.0, pi / 2, 2.9}) {
    const double capillary = 0.05, b = std::cbrt(4 / (3 * capillary * speed * speed));
    const double critical = (b + 2 / (3 * std::tan(angle))) * 15 / 8;
    const auto absolute = [&](double reynolds) {
      return SpatialWaves(Model::benney, {reynolds, capillary, angle}, 2).absolute(0);
    };
    if (critical < 0) {
      EXPECT_TRUE(absolute(0.01));
      continue;
    }
    EXPECT_FALSE(absolute(0.995 * critical)) << angle;
    EXPECT_TRUE(absolute(1.005 * critical)) << angle;
  }
}

TEST(SpatialWaves, UprightFilmsCarryTheirWavesAwayAndHangingOnesNeedNot) {
  for (const Model model : {Model::navier_stokes, Model::weighted_residual}) {
    for (const double reynolds : {2, 12, 60})
      EXPECT_FALSE(SpatialWaves(model, {reynolds, 0.025, pi / 2}, 6).absolute(0));
    EXPECT_TRUE(SpatialWaves(model, {2, 0.025, 0.98 * pi}, 6).absolute(0));
  }
}

}  // namespace
}  // namespace stillfilm
