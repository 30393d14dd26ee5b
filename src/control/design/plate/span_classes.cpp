#include "control/design/plate/span_classes.hpp"

#include <algorithm>
#include <numeric>
#include <optional>

namespace stillfilm {
namespace {

std::optional<SpanPattern> pattern_of(const FourierGrid& grid, const std::vector<Point>& positions, int order,
                                      const std::vector<int>& drives = {}) {
  const auto group_of = [&](std::size_t i) { return drives.empty() ? 0 : drives[i]; };
  const auto same_x = [&](double a, double b) { return std::abs(a - b) < 1e-7 * grid.length(); };
  SpanPattern pattern;
  std::vector<bool> taken(positions.size());
  for (std::size_t i = 0; i < positions.size(); ++i) {
    if (taken[i]) continue;
    const Point first = pattern.cell.emplace_back(positions[i]);
    for (int shift = 0; shift < order; ++shift) {
      const auto matches = [&](std::size_t j) {
        const double apart = (positions[j].z - first.z) / grid.width() - 1.0 * shift / order;
        return !taken[j] && group_of(j) == group_of(i) && same_x(positions[j].x, first.x) &&
               std::abs(std::remainder(apart, 1)) < 1e-7;
      };
      std::size_t j = i;
      while (j < positions.size() && !matches(j)) ++j;
      if (j == positions.size()) return std::nullopt;
      taken[j] = true;
      pattern.points.push_back(static_cast<int>(j));
    }
    int row = 0;
    while (row < std::ssize(pattern.rows) &&
           !(same_x(pattern.rows[row], first.x) && pattern.groups[row] == group_of(i)))
      ++row;
    pattern.row_of.push_back(row);
    if (row < std::ssize(pattern.rows)) continue;
    pattern.rows.push_back(first.x);
    pattern.groups.push_back(group_of(i));
  }
  return pattern;
}

}  // namespace

Matrix without_tail(const Matrix& filter, long inputs) {
  const double negligible = 1e-14 * filter.squaredNorm() + 1e-20;
  long kept = filter.cols();
  for (double tail = 0; kept > inputs; kept -= inputs) {
    tail += filter.middleCols(kept - inputs, inputs).squaredNorm();
    if (tail > negligible) break;
  }
  return filter.leftCols(kept);
}

SpanClasses::SpanClasses(const FourierGrid& grid, const std::vector<Point>& jet_positions,
                         const std::vector<Point>& sensor_positions, bool symmetric,
                         const std::vector<int>& drives) {
  const int common = std::max(1, static_cast<int>(std::gcd(jet_positions.size(), sensor_positions.size())));
  for (order = grid.nz() == 1 || grid.mirrored() || !symmetric ? 1 : common;; --order) {
    if (common % order != 0) continue;
    auto of_jets = pattern_of(grid, jet_positions, order, drives),
         of_sensors = pattern_of(grid, sensor_positions, order);
    if (!of_jets || !of_sensors) continue;
    jets = std::move(*of_jets);
    sensors = std::move(*of_sensors);
    return;
  }
}

ComplexMatrix SpanClasses::for_class(int index, const Matrix& filter, const SpanPattern& to,
                                     const SpanPattern& from) const {
  const long inputs = std::ssize(from.points), lags = inputs == 0 ? 0 : filter.cols() / inputs;
  ComplexMatrix reduced = ComplexMatrix::Zero(to.size(), from.size() * lags);
  for (int shift = 0; shift < order; ++shift) {
    const Complex turn = std::polar(1.0, -2 * pi * index * shift / order);
    for (long column = 0; column < reduced.cols(); ++column) {
      const long source = column / from.size() * inputs + from.points[column % from.size() * order];
      for (int c = 0; c < to.size(); ++c)
        reduced(c, column) += turn * filter(to.points[c * order + shift], source);
    }
  }
  return reduced;
}

Matrix SpanClasses::from_classes(const std::vector<ComplexMatrix>& filters, const SpanPattern& to,
                                 const SpanPattern& from) const {
  const long inputs = std::ssize(from.points), columns = filters[0].cols();
  Matrix whole(to.points.size(), columns * order);
  for (int apart = 0; apart < order; ++apart) {
    Matrix block = Matrix::Zero(to.size(), columns);
    for (int index = 0; index < distinct(); ++index)
      block +=
          (std::polar(1.0 * multiplicity(index) / order, 2 * pi * index * apart / order) * filters[index])
              .real();
    for (long column = 0; column < columns; ++column) {
      for (int shift = 0; shift < order; ++shift) {
        const long source = column / from.size() * inputs + from.points[column % from.size() * order + shift];
        for (int c = 0; c < to.size(); ++c)
          whole(to.points[c * order + (shift + apart) % order], source) = block(c, column);
      }
    }
  }
  return whole;
}

}  // namespace stillfilm
