#include "report/layout_figure.hpp"

#include <algorithm>
#include <cmath>

#include "analysis/closed_loop/nodes.hpp"
#include "case/build.hpp"
#include "report/domain_look.hpp"
#include "report/si_axes.hpp"

namespace stillfilm::report {
namespace {

Curve point_curve(const std::string& label, const std::vector<Point>& points, const std::string& style) {
  Curve curve{label, {}, {}, style};
  for (const Point& point : points) {
    curve.x.push_back(point.x);
    curve.y.push_back(point.z);
  }
  return curve;
}

/// Of the first of `missed` that has a node on each of `points`. Wide jets miss others, which have no lines.
void add_nodal_lines(Figure& figure, std::vector<Curve>& curves, const Case& c, const Summary& missed,
                     const std::vector<Point>& points, const char* kind, const std::string& style) {
  const FourierGrid grid = grid_of(c);
  for (const auto& member : missed.members()) {
    const auto indices = member.second.members();
    const Mode mode{int(indices.at(0).second.number().value_or(0)),
                    int(indices.at(1).second.number().value_or(0))};
    if (points.empty() || !sits_on_nodes(grid, points, mode)) continue;
    Curve lines{fmt::format("nodal lines of mode {}", member.second.text()), {}, {}, style};
    for (const double z : nodal_lines(grid, points.front(), mode)) {
      lines.x.insert(lines.x.end(), {0, grid.length(), NAN});
      lines.y.insert(lines.y.end(), {z, z, NAN});
    }
    curves.insert(curves.begin(), std::move(lines));
    figure.caption += fmt::format(
        " Every {} is on a nodal line of mode {}, where that standing wave leaves the surface still.", kind,
        member.second.text());
    return;
  }
}

}  // namespace

Figure layout_figure(const StoredResult& result, const std::vector<Point>& actuators,
                     const std::vector<Point>& worst_losses) {
  const Case& c = result.settings;
  Figure figure("layout", fmt::format("The layout {}. Downhill is to the right.", look_of(c).wall));
  const double size = std::min(1.0, look_of(c).marker_size / std::sqrt(actuators.size() + 1.0));
  std::vector<Curve> curves = {point_curve("jets", actuators, point_style(7, size, 0))};
  const std::vector<Point> sensors =
      kind_of(c.control.law).reads_sensors ? sensor_positions(c) : std::vector<Point>();
  if (!sensors.empty()) curves.push_back(point_curve("sensors", sensors, point_style(4, 1.5 * size, 1)));
  if (!worst_losses.empty())
    curves.push_back(point_curve("worst to lose", worst_losses, point_style(6, 2.4, 3)));
  const Summary loop = result.summary["closed_loop"];
  add_nodal_lines(figure, curves, c, loop["unseen_modes"], sensors, "sensor", line_style(4, 2));
  add_nodal_lines(figure, curves, c,
                  loop ? loop["unreachable_modes"] : result.summary["design"]["uncontrollable_modes"],
                  actuators, "jet", line_style(5, 1));

  add_si_axis(figure, 'x', length_axis(c, "x"));
  label_axes(figure, "x", c.grid.nz > 1 ? "z" : "");
  figure.add("set xrange [0:{}]; set xtics {:g}", c.domain.length, tick_spacing(c.domain.length, 8));
  if (c.grid.nz > 1) {
    const SiAxis across = length_axis(c, "z");
    const int tics = c.domain.width < c.domain.length / 2 ? 4 : 8;
    figure.add("set ytics {:g}", tick_spacing(c.domain.width, tics));
    if (across.factor > 0) figure.add("set y2tics {:g}", tick_spacing(across.factor * c.domain.width, tics));
    add_si_axis(figure, 'y', across);
    figure.add("set yrange [0:{}]; set size ratio {}", c.domain.width,
               std::clamp(c.domain.width / c.domain.length, 0.25, 2.0));
  } else {
    figure.height = c.film.fluid ? 230 : 170;
    figure.add("set yrange [-1:1]; unset ytics");
  }
  plot_curves(figure, curves);
  return figure;
}

}  // namespace stillfilm::report
