#include "core/layout.hpp"

#include <algorithm>
#include <cmath>

#include "core/geometry.hpp"
#include "core/random.hpp"
#include "core/topology.hpp"

namespace stillfilm {
namespace {

int row_count(const Layout& layout, const Grid& grid) { return grid.nz == 1 ? 1 : layout.grid[1]; }

std::vector<Point> grid_points(const Layout& layout, const Domain& domain, const Grid& grid, Random& random) {
  const int columns = layout.grid[0];
  const int rows = row_count(layout, grid);
  const double jitter = layout.pattern == Pattern::perturbed ? layout.jitter : 0;
  std::vector<Point> points;
  for (int j = 0; j < rows; ++j) {
    for (int i = 0; i < columns; ++i) {
      double column = i + (layout.stagger == Stagger::x && j % 2 == 1 ? 1 : 0.5);
      double row = j + (layout.stagger == Stagger::z && i % 2 == 1 ? 1 : 0.5);
      column += jitter * (2 * random.uniform() - 1);
      row += jitter * (2 * random.uniform() - 1);
      points.push_back({column * domain.length / columns, row * domain.width / rows});
    }
  }
  return points;
}

std::vector<Point> random_points(const Layout& layout, const Domain& domain, const Grid& grid,
                                 Random& random) {
  std::vector<Point> points(point_count(layout, grid));
  for (Point& point : points) point = {random.uniform() * domain.length, random.uniform() * domain.width};
  return points;
}

// The radical inverse: the digits of `index`, mirrored about the point.
double mirrored_digits(std::size_t index, unsigned base) {
  double value = 0;
  for (double place = 1.0 / base; index > 0; index /= base, place /= base) {
    value += place * static_cast<double>(index % base);
  }
  return value;
}

// A stretch of the Halton sequence. The seed picks the stretch, since a mere shift would give the same layout
// on a periodic domain.
std::vector<Point> halton_points(const Layout& layout, const Domain& domain, const Grid& grid,
                                 Random& random) {
  auto index = static_cast<std::size_t>(random.uniform() * 1e6);
  std::vector<Point> points(point_count(layout, grid));
  for (Point& point : points) {
    point = {mirrored_digits(index, 2) * domain.length, mirrored_digits(index, 3) * domain.width};
    ++index;
  }
  return points;
}

std::vector<Point> unwrapped_points(const Layout& layout, const Domain& domain, const Grid& grid,
                                    std::uint64_t stream) {
  if (!layout.positions.empty()) return layout.positions;
  Random random(layout.seed, stream);
  if (layout.pattern == Pattern::random) return random_points(layout, domain, grid, random);
  if (layout.pattern == Pattern::quasirandom) return halton_points(layout, domain, grid, random);
  return grid_points(layout, domain, grid, random);
}

}  // namespace

std::vector<Point> layout_points(const Layout& layout, const Domain& domain, const Grid& grid,
                                 std::uint64_t stream) {
  std::vector<Point> points = unwrapped_points(layout, domain, grid, stream);
  for (Point& point : points) {
    point.x = topology_of(domain).inside(point.x, domain.length);
    point.z = grid.nz == 1                  ? 0
              : domain.sides == Sides::slip ? std::clamp(point.z, 0.0, domain.width)
                                            : wrapped(point.z, domain.width);
  }
  return points;
}

std::int64_t point_count(const Layout& layout, const Grid& grid) {
  if (!layout.positions.empty()) return std::ssize(layout.positions);
  return std::int64_t{layout.grid[0]} * row_count(layout, grid);
}

}  // namespace stillfilm
