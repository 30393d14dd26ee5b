#include <gtest/gtest.h>

#include "control/objective.hpp"
#include "spectral/transform.hpp"

namespace stillfilm {
namespace {

TEST(Objective, CostsTheDistanceFromTheTargetPointByPoint) {
  const FourierGrid grid({6, 4}, 9, 5);
  Field h, q, target;
  double expected = 0;
  for (const Point at : grid.points()) {
    h.push_back(0.1 + 0.2 * std::cos(grid.phase({1, 1}, at)));
    q.push_back(0.3 * std::sin(grid.phase({2, 0}, at)));
    target.push_back(0.15 * std::cos(grid.phase({1, 1}, at) + 1));
    expected += 0.3 * (std::pow(h.back() - target.back(), 2) + q.back() * q.back()) * 24 / 45;
  }
  Transform transform(grid);
  const Objective objective{0.3, true, transform.to_spectrum(target)};
  EXPECT_NEAR(objective.film_cost(grid, transform.to_spectrum(h), transform.to_spectrum(q)), expected, 1e-14);
  EXPECT_DOUBLE_EQ(objective.effort_cost(std::vector{3.0, 2.0}, std::vector{1.0, 2.0}), 0.7 * 25);
}

}  // namespace

}  // namespace stillfilm
