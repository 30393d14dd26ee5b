#include "analysis/placement/lattices.hpp"

#include <algorithm>
#include <cmath>
#include <map>

#include "core/geometry.hpp"

namespace stillfilm {
namespace {

double nearest_neighbour(const LatticeShape& shape, const FourierGrid& grid) {
  const double spacing = grid.length() / shape.columns;
  double nearest = spacing;
  for (int j = 1; j <= shape.rows; ++j) {
    const double x = std::remainder(spacing * j * shape.shear / shape.rows, spacing);
    nearest = std::min(nearest, std::hypot(x, j * grid.width() / shape.rows));
  }
  return nearest;
}

}  // namespace

std::vector<Point> LatticeShape::repeat(const std::vector<Point>& cell, const FourierGrid& grid) const {
  std::vector<Point> points;
  for (int j = 0; j < rows; ++j) {
    for (int i = 0; i < columns; ++i) {
      const double x = (i + static_cast<double>(j * shear % rows) / rows) * grid.length() / columns;
      const double z = j * grid.width() / rows;
      for (const Point point : cell) {
        points.push_back(
            {wrapped(point.x + x, grid.length()), grid.nz() == 1 ? 0 : wrapped(point.z + z, grid.width())});
      }
    }
  }
  return points;
}

std::vector<LatticeShape> all_lattices(int count, const FourierGrid& grid) {
  std::multimap<double, LatticeShape, std::greater<>> by_spread;
  for (int rows = 1; rows <= (grid.nz() == 1 ? 1 : count); ++rows) {
    for (int shear = 0; count % rows == 0 && 2 * shear <= rows; ++shear) {
      const LatticeShape shape{count / rows, rows, shear};
      by_spread.emplace(nearest_neighbour(shape, grid), shape);
    }
  }
  std::vector<LatticeShape> shapes;
  for (const auto& [spread, shape] : by_spread) shapes.push_back(shape);
  return shapes;
}

}  // namespace stillfilm
