#include "case/layout.hpp"

#include <gmock/gmock.h>

#include <algorithm>
#include <cmath>

#include "stillfilm/case_file.hpp"

namespace stillfilm {
namespace {

std::vector<Point> placed_by(const std::string& keys) {
  return actuator_positions(parse_case("[actuators]\n" + keys));
}

double closest_pair(const std::vector<Point>& points) {
  double closest = 32;
  for (const Point& a : points) {
    for (const Point* b = points.data(); b != &a; ++b) {
      closest = std::min(closest, std::hypot(std::remainder(a.x - b->x, 32), std::remainder(a.z - b->z, 32)));
    }
  }
  return closest;
}

TEST(Layout, GridsAndStaggers) {
  using Points = std::vector<Point>;
  EXPECT_EQ(placed_by("grid = [2, 2]"), (Points{{8, 8}, {24, 8}, {8, 24}, {24, 24}}));
  EXPECT_EQ(placed_by("grid = [2, 2]\nstagger = 'x'"), (Points{{8, 8}, {24, 8}, {16, 24}, {0, 24}}));
  EXPECT_EQ(placed_by("grid = [2, 2]\nstagger = 'z'"), (Points{{8, 8}, {24, 16}, {8, 24}, {24, 0}}));
  EXPECT_EQ(placed_by("grid = [2, 1]\n[grid]\nnz = 1"), (Points{{8, 0}, {24, 0}}));
  EXPECT_EQ(placed_by("positions = [[-1, 33], [32, -1e-30]]"), (Points{{31, 1}, {0, 0}}));
  EXPECT_TRUE(sensor_positions({}).empty());
}

TEST(Layout, APerturbedPointStaysWithinItsJitter) {
  const std::vector<Point> regular = placed_by("");
  const std::vector<Point> moved = placed_by("pattern = 'perturbed'\njitter = 0.1");
  double largest = 0;
  for (std::size_t i = 0; i < regular.size(); ++i) {
    largest =
        std::max({largest, std::abs(moved.at(i).x - regular[i].x), std::abs(moved.at(i).z - regular[i].z)});
  }
  EXPECT_THAT(largest, testing::AllOf(testing::Gt(0.35), testing::Le(0.4)));
}

TEST(Layout, SeedsRepeatAndDiffer) {
  for (const std::string pattern :
       {"pattern = 'perturbed'", "pattern = 'random'", "pattern = 'quasirandom'"}) {
    EXPECT_EQ(placed_by(pattern), placed_by(pattern));
    EXPECT_NE(placed_by(pattern), placed_by(pattern + "\nseed = 2"));
    const Case both = parse_case("[actuators]\n" + pattern, {"sensors.grid=[8, 8]", "sensors." + pattern});
    EXPECT_NE(actuator_positions(both), sensor_positions(both));
  }
}

TEST(Layout, QuasirandomPointsKeepApart) {
  const std::vector<Point> even = placed_by("count = 200\npattern = 'quasirandom'");
  EXPECT_EQ(even.size(), 200);
  EXPECT_GT(closest_pair(even), 2 * closest_pair(placed_by("count = 200\npattern = 'random'")));
}

}  // namespace
}  // namespace stillfilm
