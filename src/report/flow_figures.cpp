#include "report/flow_figures.hpp"

#include <algorithm>
#include <set>

#include "report/film_figures.hpp"
#include "report/si_axes.hpp"
#include "report/streamlines.hpp"
#include "report/text.hpp"

namespace stillfilm::report {
namespace {

void open_slice(Figure& figure, const StoredResult& result, const FourierGrid& grid,
                const std::string& upright) {
  figure.width = 900;
  figure.height = result.metres() > 0 ? 380 : 320;
  figure.add("set xlabel 'x'; set ylabel '{}'; set xrange [0:{}]", upright, grid.length());
  add_si_axis(figure, 'x', length_axis(result.settings, "x"));
}

Figure streamline_figure(const std::string& name, const std::string& when, const StoredResult& result,
                         const Surface& height, const FilmFlow& flow) {
  const Streamlines traced = trace_streamlines(height, flow);
  Figure figure(name, fmt::format("Streamlines{} in the frame of the wave, which moves to the right at {}.",
                                  when, readable(traced.speed, 4)));
  if (height.grid.nz() > 1)
    figure.caption += fmt::format(" They follow u and v in the slice through the highest crest, z = {}.",
                                  readable(traced.z));
  open_slice(figure, result, height.grid, "y");
  figure.add("set yrange [0:{}]", 1.08 * std::ranges::max(traced.surface.y));
  add_si_axis(figure, 'y', length_axis(result.settings, "y"));
  std::string rows;
  for (const Curve& line : traced.lines) {
    for (size_t i = 0; i < line.x.size(); ++i) rows += fmt::format("{:.6g} {:.5g}\n", line.x[i], line.y[i]);
    rows += '\n';
  }
  const std::string surface = figure.store("x h", {traced.surface.x, traced.surface.y});
  if (figure.has_upper_axis) figure.add("set tmargin 4.8");
  figure.plot({surface + " with filledcurves x1 linecolor rgb '#e3eef6'",
               figure.store_text("x y, with a blank line after each streamline", rows) +
                   " with lines linetype 1 linewidth 0.8 title 'streamlines'",
               surface + " with lines linetype 4 title 'surface'"});
  return figure;
}

Figure shear_figure(const std::string& name, const std::string& when, const StoredResult& result,
                    const Surface& height, const FilmFlow& flow) {
  const int row = height.crest_row();
  Figure figure(
      name, fmt::format("The shear stress on the wall{}{}. Below 0 the flow at the wall runs uphill.", when,
                        height.grid.nz() > 1 ? ", through the highest crest" : ""));
  open_slice(figure, result, height.grid, "wall shear");
  const Surface shear =
      Surface{height.grid, flow.wall_shear}.resampled(std::max(512, height.grid.nx()), height.grid.nz());
  Curve curve{"this film", {}, {}, line_style(0)};
  for (int i = 0; i <= shear.grid.nx(); ++i) {
    curve.x.push_back(i * shear.grid.length() / shear.grid.nx());
    curve.y.push_back(shear.at(i, row));
  }
  const std::optional<Fluid>& fluid = result.settings.film.fluid;
  add_si_axis(figure, 'y', {"wall shear (Pa)", fluid ? fluid->viscosity / result.seconds() : 0});
  figure.add("set grid linestyle 100");
  const std::vector<Curve> curves = {curve,
                                     {"flat film", {0, shear.grid.length()}, {2, 2}, line_style(3, 1)}};
  fit_curves(figure, curves);
  plot_curves(figure, curves);
  return figure;
}

}  // namespace

std::vector<Figure> flow_figures(const StoredResult& result, const StoredFrames& frames) {
  std::vector<Figure> figures;
  const std::vector<double>& times = frames.times();
  if (times.empty()) return figures;
  std::set<size_t> chosen = {times.size() - 1};
  const size_t free = std::ranges::lower_bound(times, 0.0) - times.begin();
  if (free > 0 && result.settings.control.law != Law::none) chosen.insert(free - 1);
  for (const size_t frame : chosen) {
    const Surface height = frames.height(frame);
    const auto [low, high] = std::ranges::minmax(height.values);
    // A film that is flat, or as good as flat under its law, has no wave to move with.
    if (high - low <
        (frame >= free && times.size() > 1 && result.settings.control.law != Law::none ? 0.05 : 1e-3))
      continue;
    const FilmFlow flow = frames.flow(frame);
    const std::string suffix = frame + 1 == times.size() ? "" : "-free",
                      when = times.size() > 1 ? " at " + time_title(result, times[frame]) : "";
    if (!flow.u.empty())
      figures.push_back(streamline_figure("streamlines" + suffix, when, result, height, flow));
    if (!flow.wall_shear.empty())
      figures.push_back(shear_figure("wall-shear" + suffix, when, result, height, flow));
  }
  return figures;
}

}  // namespace stillfilm::report
