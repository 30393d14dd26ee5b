#include "analysis/robustness/edge_search.hpp"

#include <gtest/gtest.h>

#include <cmath>

#include "core/random.hpp"

namespace stillfilm {
namespace {

constexpr SearchReach searched_factors{0.08, 0.5, 4.6, 0.35};

/// Beside a hazard that stays just below zero, and would hide it.
double edge_under(const std::function<double(double)>& hazard) {
  const auto sound = [&](double x) { return Sounding{hazard(x) < 0, {{0, -1e-4}, {1, hazard(x)}}}; };
  return first_edge(sound, sound(0), searched_factors).value_or(Edge{-1}).inside;
}

TEST(EdgeSearch, FindsAWindowFarNarrowerThanItsSteps) {
  for (int seed = 0; seed < 200; ++seed) {
    Random random(seed);
    const double centre = 0.1 + 4.3 * random.uniform(), half = 0.005, width = 0.3 + random.uniform();
    const auto bump = [&](double x) { return 1 / (1 + std::pow(x / width, 2)); };
    const double edge = edge_under([&](double x) { return bump(x - centre) - bump(half); });
    EXPECT_LT(edge, centre - half) << seed;
    EXPECT_GT(edge, 0.99 * (centre - half)) << seed;
  }
}

TEST(EdgeSearch, FindsNoEdgeWhereAHazardOnlyComesNear) {
  EXPECT_EQ(edge_under([](double x) { return -1e-3 - std::pow(x - 2, 2); }), -1);
  EXPECT_EQ(edge_under([](double x) { return -std::exp(-x); }), -1);
}

TEST(EdgeSearch, HalvesWhereItHasNoHazardAndKeepsTheTrouble) {
  const auto sound = [](double x) { return x < 1.234 ? Sounding{true} : Sounding{.trouble = "too long"}; };
  const Edge edge = first_edge(sound, sound(0), searched_factors).value_or(Edge{-1});
  EXPECT_NEAR(edge.inside, 1.234 - 0.0035, 0.0035);
  EXPECT_EQ(edge.trouble, "too long");
}

}  // namespace
}  // namespace stillfilm
