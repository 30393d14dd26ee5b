#include "case/layout.hpp"

#include <cmath>

#include "core/random.hpp"

namespace stillfilm {
namespace {

// Apart from each other and from the streams of noise, so that equal seeds give unrelated numbers.
constexpr std::uint64_t actuator_layout_stream = 1ULL << 62U;
constexpr std::uint64_t sensor_layout_stream = actuator_layout_stream + 1;

double wrap_coordinate(double value, double period) {
  const double wrapped = value - period * std::floor(value / period);
  return wrapped >= 0 && wrapped < period ? wrapped : 0;
}

int row_count(const Layout& layout, const Grid& grid) { return grid.nz == 1 ? 1 : layout.grid[1]; }

std::vector<Point> grid_points(const Layout& layout, const Case& c, Random& random) {
  const int columns = layout.grid[0];
  const int rows = row_count(layout, c.grid);
  const double jitter = layout.pattern == Pattern::perturbed ? layout.jitter : 0;
  std::vector<Point> points;
  for (int j = 0; j < rows; ++j) {
    for (int i = 0; i < columns; ++i) {
      double column = i + (layout.stagger == Stagger::x && j % 2 == 1 ? 1 : 0.5);
      double row = j + (layout.stagger == Stagger::z && i % 2 == 1 ? 1 : 0.5);
      column += jitter * (2 * random.uniform() - 1);
      row += jitter * (2 * random.uniform() - 1);
      points.push_back({column * c.domain.length / columns, row * c.domain.width / rows});
    }
  }
  return points;
}

std::vector<Point> random_points(const Layout& layout, const Case& c, Random& random) {
  std::vector<Point> points(point_count(layout, c.grid));
  for (Point& point : points) point = {random.uniform() * c.domain.length, random.uniform() * c.domain.width};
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
std::vector<Point> halton_points(const Layout& layout, const Case& c, Random& random) {
  auto index = static_cast<std::size_t>(random.uniform() * 1e6);
  std::vector<Point> points(point_count(layout, c.grid));
  for (Point& point : points) {
    point = {mirrored_digits(index, 2) * c.domain.length, mirrored_digits(index, 3) * c.domain.width};
    ++index;
  }
  return points;
}

std::vector<Point> unwrapped_points(const Layout& layout, const Case& c, std::uint64_t stream) {
  if (!layout.positions.empty()) return layout.positions;
  Random random(layout.seed, stream);
  if (layout.pattern == Pattern::random) return random_points(layout, c, random);
  if (layout.pattern == Pattern::quasirandom) return halton_points(layout, c, random);
  return grid_points(layout, c, random);
}

std::vector<Point> layout_points(const Layout& layout, const Case& c, std::uint64_t stream) {
  std::vector<Point> points = unwrapped_points(layout, c, stream);
  for (Point& point : points) {
    point.x = wrap_coordinate(point.x, c.domain.length);
    point.z = c.grid.nz == 1 ? 0 : wrap_coordinate(point.z, c.domain.width);
  }
  return points;
}

}  // namespace

std::vector<Point> actuator_positions(const Case& c) {
  return layout_points(c.actuators.layout, c, actuator_layout_stream);
}

std::vector<Point> sensor_positions(const Case& c) {
  return layout_points(c.sensors.layout, c, sensor_layout_stream);
}

std::int64_t point_count(const Layout& layout, const Grid& grid) {
  if (!layout.positions.empty()) return std::ssize(layout.positions);
  return std::int64_t{layout.grid[0]} * row_count(layout, grid);
}

}  // namespace stillfilm
