#include "report/streamlines.hpp"

#include <algorithm>
#include <cmath>

#include "spectral/resampling.hpp"

namespace stillfilm::report {
namespace {

/// A field of the slice, with a row for each depth.
class SliceField {
 public:
  SliceField(Field values, int nx, const Topology& topology)
      : values_(std::move(values)), nx_(nx), topology_(topology) {}

  /// At a position in points along x, by a line, and at the depth s, by a cubic.
  double operator()(double along, double s) const {
    const int levels = static_cast<int>(values_.size()) / nx_;
    const double deep = s * (levels - 1);
    const int first = std::clamp(static_cast<int>(deep) - 1, 0, levels - 4);
    const int i = std::clamp(static_cast<int>(along), 0, nx_ - 1), next = topology_.column(i + 1, nx_);
    double sum = 0;
    for (int k = first; k < first + 4; ++k) {
      double weight = 1;
      for (int j = first; j < first + 4; ++j) weight *= j == k ? 1 : (deep - j) / (k - j);
      sum += weight * std::lerp(values_[k * nx_ + i], values_[k * nx_ + next], along - i);
    }
    return sum;
  }

 private:
  Field values_;
  int nx_;
  const Topology& topology_;
};

/// By central differences, which suffice on the fine points of a slice.
Field slope_of(const Field& h, double spacing) {
  Field slope(h.size());
  for (size_t i = 1; i + 1 < h.size(); ++i) slope[i] = (h[i + 1] - h[i - 1]) / (2 * spacing);
  slope.front() = slope[1];
  slope.back() = slope[h.size() - 2];
  return slope;
}

using SlicePoint = std::array<double, 2>;  // x over the length, and s.

/// Follows the flow one way, by the midpoint rule, until it leaves the slice or comes round.
std::vector<SlicePoint> follow_flow(const SliceField& along, const SliceField& across, int nx,
                                    SlicePoint seed, double way) {
  const double stride = way * 0.5 / nx;
  const auto direction = [&](SlicePoint at) -> SlicePoint {
    const double u = along(at[0] * nx, at[1]), v = across(at[0] * nx, at[1]),
                 size = std::hypot(u, v) + 1e-300;
    return {u / size, v / size};
  };
  std::vector<SlicePoint> path = {seed};
  for (SlicePoint at = seed; path.size() < 16UL * nx;) {
    const SlicePoint first = direction(at),
                     middle = direction({at[0] + stride / 2 * first[0], at[1] + stride / 2 * first[1]});
    at = {at[0] + stride * middle[0], at[1] + stride * middle[1]};
    if (!(at[0] >= 0 && at[0] <= 1 && at[1] >= 0 && at[1] <= 1)) break;
    path.push_back(at);
    if (path.size() > 20 && std::hypot(at[0] - seed[0], at[1] - seed[1]) < 4 * std::abs(stride)) break;
  }
  return path;
}

}  // namespace

Streamlines trace_streamlines(const Surface& height, const FilmFlow& flow) {
  constexpr int line_count = 14;
  const FourierGrid& grid = height.grid;
  const int nx = std::max(1024, 4 * grid.nx()), levels = static_cast<int>(flow.s.size());
  const int row = height.crest_row();
  const auto line_of = [&](const Field& field, long level) {
    const auto first = field.begin() + (level * grid.nz() + row) * grid.nx();
    return resampled({first, first + grid.nx()}, grid.with_points(grid.nx(), 1), nx, 1);
  };
  const Field h = line_of(height.values, 0), h_x = slope_of(h, grid.length() / nx);
  Streamlines result{.z = row * grid.width() / grid.nz()};

  // The speed is the c that best makes the surface a streamline, v = (u − c) h_x.
  const Field top_u = line_of(flow.u, levels - 1), top_v = line_of(flow.v, levels - 1);
  double slopes = 1e-30;
  for (int i = 0; i < nx; ++i) {
    result.speed += (top_u[i] * h_x[i] - top_v[i]) * h_x[i];
    slopes += h_x[i] * h_x[i];
  }
  result.speed /= slopes;

  Field along, across;
  for (int k = 0; k < levels; ++k) {
    const Field u = line_of(flow.u, k), v = line_of(flow.v, k);
    for (int i = 0; i < nx; ++i) {
      along.push_back((u[i] - result.speed) / grid.length());
      across.push_back((v[i] - flow.s[k] * h_x[i] * (u[i] - result.speed)) / h[i]);
    }
  }
  const SliceField along_field(std::move(along), nx, grid.topology()),
      across_field(std::move(across), nx, grid.topology());
  const auto add_point = [&](Curve& curve, SlicePoint at) {
    const int i = std::min(static_cast<int>(at[0] * nx), nx - 2);
    curve.x.push_back(at[0] * grid.length());
    curve.y.push_back(at[1] * std::lerp(h[i], h[i + 1], at[0] * nx - i));
  };
  for (int i = 0; i <= nx; i += 2) add_point(result.surface, {1.0 * i / nx, 1});
  const double crest = 1.0 * (std::ranges::max_element(h) - h.begin()) / nx;
  for (int k = 1; k <= line_count; ++k) {
    for (const double way : {1, -1}) {
      const std::vector<SlicePoint> path =
          follow_flow(along_field, across_field, nx, {crest, (k - 0.3) / line_count}, way);
      Curve& line = result.lines.emplace_back();
      for (size_t i = 0; i < path.size(); i += 6) add_point(line, path[i]);
      add_point(line, path.back());
    }
  }
  return result;
}

}  // namespace stillfilm::report
