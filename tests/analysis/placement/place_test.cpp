#include <gtest/gtest.h>

#include <chrono>
#include <set>
#include <thread>

#include "analysis/placement/lattices.hpp"
#include "analysis/placement/refine.hpp"
#include "analysis/placement/search.hpp"
#include "case/build.hpp"
#include "core/threads.hpp"
#include "spectral/lattice.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

TEST(PlaceLattices, ListsEveryLatticeOrItsMirrorImage) {
  const FourierGrid grid(Domain{32, 20}, 8, 8);
  // The plane's integer lattice has σ(n), the sum of the divisors of n, sublattices of index n.
  for (const auto& [count, divisor_sum] : {std::pair(1, 1), {4, 7}, {7, 8}, {12, 28}}) {
    std::set<std::array<int, 3>> groups;
    for (const LatticeShape& shape : all_lattices(count, grid)) {
      std::vector<Point> points = shape.repeat({{1, 2}}, grid);
      for (int image = 0; image < 2; ++image) {
        const Lattice found(grid, points);
        ASSERT_EQ(found.order(), count);
        groups.insert({found.columns(), found.rows(), found.shear()});
        for (Point& point : points) point.z = grid.width() - point.z;
      }
    }
    EXPECT_EQ(groups.size(), divisor_sum);
  }
}

TEST(PlaceRefine, FindsAMinimumAndHoldsTheFirstPoint) {
  std::vector<Point> last;
  refine_points({{1, 1}, {0, 0}}, grid_of(Case{}), {}, [&](const std::vector<Point>& points) {
    last = points;
    return std::cosh(points[1].x - 3) + std::cosh(points[1].z + 2);
  });
  EXPECT_EQ(last[0], (Point{1, 1}));
  EXPECT_LT(std::hypot(last[1].x - 3, last[1].z + 2), 0.05);
}

TEST(PlaceRefine, PassesAnInterruptionOn) {
  const PointsCost interrupt = [](const std::vector<Point>&) -> std::optional<double> {
    throw Interrupted();
  };
  EXPECT_THROW(refine_points({{1, 1}, {0, 0}}, grid_of(Case{}), {}, interrupt), Interrupted);
}

TEST(PlaceSearch, DropsALayoutThatOutlastsItsTime) {
  const int threads = thread_count();
  set_threads(1);
  Case c;
  c.grid.nz = 1;
  // Progress is told as each layout is begun, so the time runs out inside the first.
  const Monitor slow{.progress = [](const std::string&, double) {
    std::this_thread::sleep_for(std::chrono::milliseconds(300));
  }};
  const LawRequest request = request_of(c);
  const PlacementSettings settings{.count = 4};
  PlacementSearch search(request, settings, slow);
  EXPECT_TRUE(search.refine(4, search.seconds() + 0.3).positions.empty());
  EXPECT_TRUE(search.ran_out_of_time());
  set_threads(threads);
}

}  // namespace
}  // namespace stillfilm
