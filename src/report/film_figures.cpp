#include "report/film_figures.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "report/dent_section.hpp"
#include "report/si_axes.hpp"
#include "report/text.hpp"
#include "spectral/transform.hpp"

namespace stillfilm::report {
namespace {

bool any_positive(const Numbers& values) {
  return std::ranges::any_of(values, [](double value) { return value > 0; });
}

/// rms ∝ exp(growth t). It leaves the start of a growing wave, and meets the end of a controlled one.
Curve predicted_curve(const Curve& measured, double growth, bool controlled) {
  constexpr double round_off = 1e-13;
  size_t anchor = controlled || growth < 0 ? measured.y.size() - 1 : 0;
  while (anchor > 0 && !(measured.y[anchor] > round_off)) --anchor;
  Curve line{"predicted: " + readable(growth), {}, {}, line_style(1, 1)};
  for (const double t : measured.x) {
    if (controlled && t < 0) continue;
    line.x.push_back(t);
    line.y.push_back(measured.y[anchor] * std::exp(growth * (t - measured.x[anchor])));
  }
  return line;
}

/// Only the times from the curve's first positive value on.
Curve once_positive(Curve curve) {
  const auto idle = std::ranges::find_if(curve.y, [](double y) { return y > 0; }) - curve.y.begin();
  curve.x.erase(curve.x.begin(), curve.x.begin() + idle);
  curve.y.erase(curve.y.begin(), curve.y.begin() + idle);
  return curve;
}

}  // namespace

void set_time_axis(Figure& figure, const Numbers& times, double seconds, bool controlled) {
  const auto [first, last] = padded_range(times);
  figure.add("set xrange [{}:{}]; set xtics {:g}", first, last, tick_spacing(last - first, 8));
  add_si_axis(figure, 'x', {"time (s)", seconds});
  if (controlled && first < 0 && last > 0) {
    figure.add("set arrow from 0, graph 0 to 0, graph 1 nohead linewidth 1 dashtype 3 linecolor rgb faint");
    figure.explain("control on", "lines linewidth 1 dashtype 3 linecolor rgb faint");
  }
}

std::vector<Figure> history_figures(const StoredResult& run) {
  const StoredTable series(run.directory / "series.csv");
  std::vector<Figure> figures;
  if (series.empty()) return figures;
  const Numbers t = series.numbers("t");
  const bool controlled = any_positive(series.numbers("effort"));
  const auto curve = [&](const std::string& label, const std::string& column, int colour) {
    return Curve{label, t, series.numbers(column),
                 t.size() > 1 ? line_style(colour) : "points pointtype 7 pointsize marker"};
  };
  const auto open = [&](const char* name, const char* caption, const std::string& y,
                        const Numbers& times) -> Figure& {
    Figure& figure = figures.emplace_back(name, caption);
    label_axes(figure, "t", y);
    set_time_axis(figure, times, run.seconds(), controlled);
    return figure;
  };

  std::vector<Curve> decay = {curve("simulation", "rms", 0)};
  const bool shaped = bool(run.summary["run"]["target_error"]);
  if (const Curve departure = curve("from the surface steered to", "departure", 2);
      any_positive(departure.y)) {
    decay[0].label = "from the target";
    decay.push_back(departure);
  }
  Figure& first = open("decay", shaped ? "The film's distance from its target." : "The size of the waves.",
                       shaped ? "rms distance" : "rms of " + waves_in_words(run), t);
  if (any_positive(decay[0].y)) {
    add_si_decades(first, use_decades(first, decay), wave_axis(run.settings));
    const auto growth = run.summary["closed_loop"]["growth"].number();
    if (growth && !shaped && (controlled || run.settings.control.law == Law::none)) {
      first.caption += " The dashed line has the slope that the linearised equations predict.";
      decay.push_back(predicted_curve(decay[0], *growth, controlled));
    }
  }
  if (const Curve outlet = curve("at the outlet", "outlet_rms", 1); any_positive(outlet.y)) {
    decay[0].label = "over the plate";
    decay.insert(decay.begin(), outlet);
    add_si_decades(first, use_decades(first, decay, 7), wave_axis(run.settings));
  }
  plot_curves(first, decay);

  Figure& range = open("thickness", "The thickest and the thinnest point of the film.", "h", t);
  const std::vector<Curve> heights = {curve("max", "max_h", 1), curve("mean", "mean_h", 3),
                                      curve("min", "min_h", 0)};
  fit_curves(range, heights);
  add_si_axis(range, 'y', length_axis(run.settings, "h"));
  plot_curves(range, heights);

  if (controlled) {
    const std::vector<Curve> effort = {once_positive(curve("", "effort", 2))};
    Figure& figure = open("effort", "Actuator effort: the root mean square of the amplitudes.",
                          "rms amplitude", effort[0].x);
    add_si_decades(figure, use_decades(figure, effort), flow_axis(run.settings));
    plot_curves(figure, effort);
  }
  if (any_positive(series.numbers("estimation_error"))) {
    const std::vector<Curve> curves = {curve(shaped ? "h − target" : waves_in_words(run), "rms", 0),
                                       curve("estimation error", "estimation_error", 1)};
    Figure& figure =
        open("estimation", "The error of the estimator's surface, beside the waves it estimates.", "rms", t);
    add_si_decades(figure, use_decades(figure, curves), wave_axis(run.settings));
    plot_curves(figure, curves);
  }
  return figures;
}

std::string time_title(const StoredResult& run, double time) {
  return "t = " + (run.seconds() > 0 ? readable(time * run.seconds()) + " s" : readable(time, 6));
}

Figure fourier_figure(const StoredFrames& frames, const Domain& domain) {
  Figure figure(
      "spectrum",
      "The Fourier spectrum of h − 1: the rms held by the modes (n, m) of each |n|, and of each |m|. "
      "A tail that does not fall means that the grid is too coarse.");
  std::vector<Curve> curves;
  int colour = 0;
  for (const size_t frame : std::set{frames.nearest(0), frames.times().size() - 1}) {
    const Surface wave = frames.height(frame).waves();
    const FourierGrid grid(domain, wave.grid.nx(), wave.grid.nz());
    const Spectrum spectrum = Transform(grid).from_shown(wave.values);
    Numbers along(grid.max_n() + 1), across(grid.max_m() + 1);
    for (const Mode mode : grid.modes()) {
      const double energy = FourierGrid::multiplicity(mode) * std::norm(spectrum[grid.index(mode)]);
      along[mode.n] += energy;
      across[std::abs(mode.m)] += energy;
    }
    const auto add_curve = [&](const Numbers& energies, const char* index, int dash) {
      Curve curve{fmt::format("{}, t = {}", index, readable(frames.times()[frame], 6)),
                  {},
                  {},
                  line_style(colour, dash)};
      for (const double energy : energies) {
        curve.x.push_back(curve.y.size());
        curve.y.push_back(std::max(std::sqrt(energy), 2e-17));
      }
      // With no volume injected the mean is round-off, which would only stretch the axis.
      if (curve.y[0] < 1e-14 && std::ranges::max(curve.y) > 1e-14) curve.y[0] = NAN;
      curves.push_back(std::move(curve));
    };
    add_curve(along, "along (n)", 0);
    if (across.size() > 1) add_curve(across, "across (m)", 1);
    ++colour;
  }
  label_axes(figure, "mode number", "rms");
  figure.add("set autoscale xfix");
  use_decades(figure, curves);
  plot_curves(figure, curves);
  return figure;
}

}  // namespace stillfilm::report
