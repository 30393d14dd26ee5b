#include "report/plate_figures.hpp"

#include <set>

#include "analysis/plate/plate_verdict.hpp"
#include "case/layout.hpp"
#include "physics/plate/plate.hpp"
#include "report/control_figures.hpp"
#include "report/dent_section.hpp"
#include "report/film_figures.hpp"
#include "report/si_axes.hpp"
#include "report/snapshots.hpp"
#include "report/stability_figures.hpp"
#include "report/text.hpp"

namespace stillfilm::report {
namespace {

constexpr int law_colour = 0, free_colour = 1;
constexpr size_t most_frames_read = 2048, most_diagram_rows = 600;

bool law_acted(const StoredResult& run, const StoredFrames& frames) {
  const bool own = run.summary["run"]["law"].text() == "user";
  return (own || run.settings.control.law != Law::none) && frames.times().back() > 0;
}

/// Frames in which the film has settled, from `first` to before `end`. They are evenly spaced.
struct SettledFrames {
  std::string label;
  int colour;
  size_t first, end;
};

std::vector<SettledFrames> settled_frames(const StoredResult& run, const StoredFrames& frames) {
  const Numbers& times = frames.times();
  std::vector<SettledFrames> spans;
  const auto add = [&](const char* label, int colour, double from, double to) {
    const size_t end = frames.nearest(to),
                 first = std::max(frames.nearest(from), end - std::min(end, most_frames_read));
    if (end >= first + 8) spans.push_back({label, colour, first, end});
  };
  const double half = settled_from(times.front(), times.back());
  if (!law_acted(run, frames)) {
    add("without a law", free_colour, half, times.back());
    return spans;
  }
  add("without the law", free_colour, times.front() + passage_time(frames.height(0).grid, run.settings.film),
      0);
  add("with the law", law_colour, half, times.back());
  return spans;
}

/// The film that the waves ride on. Its dents are the mean in time.
Field calm_film(const StoredResult& run, const StoredFrames& frames, const SettledFrames& span) {
  const bool dented = is_dented(run);
  Field calm(frames.height(0).values.size(), dented ? 0 : 1);
  for (size_t frame = span.first; dented && frame < span.end; ++frame) {
    for (size_t i = 0; const double h : frames.height(frame).values)
      calm[i++] += h / static_cast<double>(span.end - span.first);
  }
  return calm;
}

Curve rms_along(const StoredFrames& frames, const SettledFrames& span, const Field& calm) {
  const FourierGrid grid = frames.height(0).grid;
  Curve curve{"run " + span.label, Numbers(grid.nx()), Numbers(grid.nx()), line_style(span.colour)};
  for (size_t frame = span.first; frame < span.end; ++frame) {
    const Field h = frames.height(frame).values;
    for (size_t i = 0; i < h.size(); ++i) curve.y[i % grid.nx()] += std::pow(h[i] - calm[i], 2);
  }
  for (int i = 0; i < grid.nx(); ++i) {
    curve.x[i] = i * grid.length() / grid.nx();
    curve.y[i] = std::sqrt(curve.y[i] / (grid.nz() * static_cast<double>(span.end - span.first)));
  }
  return curve;
}

// Under a Hann window, at the last point of the plate, and averaged over z.
Curve outlet_spectrum(const StoredFrames& frames, const SettledFrames& span, const Field& calm,
                      bool reversed) {
  const Numbers& times = frames.times();
  const FourierGrid grid = frames.height(0).grid;
  const double count = span.end - span.first, interval = times[span.first + 1] - times[span.first];
  const double spacing = pi / (count * interval);
  const int outlet = reversed ? 0 : grid.nx() - 1;
  const int frequencies = static_cast<int>(std::min(pi / interval, 2.0) / spacing) + 1;
  std::vector<Complex> sums(size_t{1} * frequencies * grid.nz());
  for (size_t frame = span.first; frame < span.end; ++frame) {
    const Surface height = frames.height(frame);
    const double place = frame - span.first, window = std::pow(std::sin(pi * (place + 0.5) / count), 2);
    for (int i = 0; i < frequencies; ++i) {
      const Complex turn = std::polar(window, i * spacing * place * interval);
      for (int j = 0; j < grid.nz(); ++j)
        sums[i * grid.nz() + j] += turn * (height.at(outlet, j) - calm[j * grid.nx() + outlet]);
    }
  }
  Curve curve{span.label, Numbers(frequencies), Numbers(frequencies), line_style(span.colour)};
  for (int i = 0; i < frequencies; ++i) {
    curve.x[i] = i * spacing;
    for (int j = 0; j < grid.nz(); ++j)
      curve.y[i] += squared(sums[i * grid.nz() + j]) * interval / (pi * 0.375 * count * grid.nz());
  }
  return curve;
}

Figure space_time_figure(const StoredResult& run, const StoredFrames& frames) {
  const Numbers& times = frames.times();
  // A coarser step would turn the waves into false stripes. The last frame may be out of step, and is left
  // out.
  const size_t usable = times.size() - 1, widest = std::max(1, static_cast<int>(2.5 / (times[1] - times[0])));
  const size_t stride = std::min(widest, 1 + (usable - 1) / most_diagram_rows);
  const FourierGrid grid = frames.height(0).grid;
  const int columns = std::clamp(grid.nx(), 300, 600);
  const bool si = run.metres() > 0;
  const double length = si ? 1e3 * run.metres() : 1, height = si ? 1e6 * run.metres() : 1,
               time = si ? run.seconds() : 1;
  std::string rows = std::to_string(columns);
  for (int i = 0; i < columns; ++i) rows += fmt::format(" {:.8g}", i * length * grid.length() / columns);
  double reach = 1e-12;
  const size_t first = usable - std::min(usable, stride * most_diagram_rows);
  for (size_t frame = first; frame < usable; frame += stride) {
    Surface line = frames.height(frame).waves();
    line = {grid.with_points(grid.nx(), 1), {line.values.begin(), line.values.begin() + grid.nx()}};
    rows += fmt::format("\n{:.8g}", time * times[frame]);
    for (const double h : line.resampled(columns, 1).values) {
      rows += fmt::format(" {:.3g}", height * h);
      reach = std::max(reach, std::abs(h));
    }
  }
  Figure figure(
      "space-time",
      fmt::format("The waves h − 1{}, against x and time. The flatter a stripe, the faster its wave.",
                  grid.nz() > 1 ? " at z = 0" : ""));
  figure.width = 1092;
  figure.height = 480;
  reach = height * std::min(reach, 1.0);
  figure.add("set xlabel '{}'; set ylabel '{}'; set autoscale fix", si ? "x (mm)" : "x", si ? "t (s)" : "t");
  figure.add("set lmargin at screen 0.077; set rmargin at screen 0.85");
  figure.add("set cbrange [{}:{}]; set cblabel '{}'", -reach, reach, si ? "δh (µm)" : "h − 1");
  if (law_acted(run, frames) && times[first] < 0) {
    figure.add(
        "set arrow from graph 0, first 0 to graph 1, first 0 nohead front linewidth 1 dashtype 2 linecolor "
        "rgb ink");
    figure.explain("control on", "lines linewidth 1 dashtype 2 linecolor rgb ink");
  }
  figure.plot({figure.store_text("x in the first row, t in the first column", rows + '\n') +
               " nonuniform matrix with image"});
  return figure;
}

}  // namespace

std::vector<Figure> plate_film_figures(const StoredResult& run, const StoredFrames& frames) {
  if (frames.times().empty()) return {};
  const bool controlled = law_acted(run, frames);
  std::vector<PanelRow> rows;
  const size_t last = frames.times().size() - 1;
  for (const size_t frame : std::set{controlled && frames.times()[0] < 0 ? frames.nearest(0) : last, last}) {
    const Surface height = frames.height(frame);
    Panel panel{time_title(run, frames.times()[frame]),
                height.resampled(height.grid.nz() > 1 ? 600 : std::max(900, height.grid.nx()), 160)};
    if (controlled) panel.title += frame == last ? ", with the law" : ", as the law starts";
    if (controlled && frame == last)
      std::tie(panel.actuators, panel.amplitudes) = std::pair(frames.actuators(), frames.amplitudes(frame));
    rows.push_back({"", {std::move(panel)}});
  }
  // A calm plate is the result, so it is shown as it is before it is magnified.
  if (rows.size() > 1 && is_faint(rows[1].panels[0], {"h", 1, largest_departure(rows, 1)})) {
    rows.push_back(rows[1]);
    rows[1].panels[0].true_to_scale = true;
  }
  std::vector<Figure> figures = {snapshot_figure("plate", std::move(rows), run.metres())};
  if (last >= 2) figures.push_back(space_time_figure(run, frames));
  return figures;
}

std::vector<Figure> plate_wave_figures(const StoredResult& run, const StoredFrames& frames) {
  if (frames.times().empty()) return {};
  std::vector<Curve> along, spectra;
  for (const SettledFrames& span : settled_frames(run, frames)) {
    const Field calm = calm_film(run, frames, span);
    along.push_back(rms_along(frames, span, calm));
    spectra.push_back(outlet_spectrum(frames, span, calm, is_reversed(run.settings)));
  }
  std::erase_if(along, [](const Curve& curve) { return std::ranges::max(curve.y) == 0; });
  if (along.empty()) return {};
  Figure spectrum("outlet-spectrum",
                  "The variance of h at the outlet, per unit of frequency. Frequencies above π / "
                  "output.interval fold back onto lower ones.");
  const double top = std::max(spectra[0].x.back(), 1e-9);
  label_axes(spectrum, "angular frequency", "spectral density");
  spectrum.add("set xrange [0:{}]", top);
  add_si_axis(spectrum, 'x', hertz_axis(run.settings));
  use_decades(spectrum, spectra, 14);
  plot_curves(spectrum, spectra);
  return {along_plate_figure(run, std::move(along)), spectrum};
}

Figure along_plate_figure(const StoredResult& result, std::vector<Curve> simulated) {
  Figure figure("along-plate", "The rms of " + waves_in_words(result) + " over z and time, along the plate.");
  const Case& c = result.settings;
  const bool ran = !simulated.empty(), controlled = c.control.law != Law::none;
  std::vector<Curve> curves = std::move(simulated);
  const StoredTable table(result.directory / "along_plate.csv");
  if (!table.empty() && (!ran || c.inlet.noise > 0 || !c.inlet.waves.empty())) {
    const bool large = std::isfinite(table.numbers("expected_without_law")[0]);
    figure.caption +=
        large ? " What is expected counts large waves." : " Linear theory holds while the waves are small.";
    const auto add = [&](const std::string& label, const std::string& column, int colour) {
      Curve curve{(large ? "expected, " : "linear, ") + label, table.numbers("x"),
                  table.numbers((large ? "expected_" : "") + column), line_style(colour, ran ? 1 : 0)};
      if (std::isfinite(curve.y[0])) curves.push_back(std::move(curve));
    };
    add("no law", "without_law", free_colour);
    if (controlled) add("with the law", "with_law", law_colour);
  }
  label_axes(figure, "x", "rms of " + waves_in_words(result));
  if (is_reversed(c)) figure.caption += " The wall carries the waves to the left.";
  figure.add("set xrange [0:{}]", c.domain.length);
  // The marks of the rows take a strip below the lowest curve.
  std::vector<Curve> with_strip = curves;
  for (Curve lowered : curves) {
    for (double& y : lowered.y) y /= 1.6;
    with_strip.push_back(std::move(lowered));
  }
  // Before a draught a quiet inlet leaves only round-off.
  const int most_decades = c.draught.positions.empty() ? 18 : 4;
  const auto [low, high] = use_decades(figure, controlled ? with_strip : curves, most_decades);
  add_si_axis(figure, 'x', length_axis(c, "x"));
  add_si_decades(figure, {low, high}, wave_axis(c));

  for (const auto& [label, points, type] : {std::tuple("row of sensors", sensor_positions(c), 4),
                                            std::tuple("row of jets", actuator_positions(c), 7)}) {
    std::set<double> rows;
    for (const Point point : points) rows.insert(point.x);
    if (!controlled || rows.empty()) continue;
    const std::string style =
        fmt::format("points linetype 4 linewidth 1.2 pointtype {} pointsize 0.8*marker", type);
    curves.push_back(
        {label, {rows.begin(), rows.end()}, Numbers(rows.size(), low * std::pow(high / low, 0.03)), style});
  }

  plot_curves(figure, curves);
  return figure;
}

Curve spatial_curve(const StoredTable& table, Model model, int m) {
  const StoredTable waves = table.where("model", name(model)).where("m", std::to_string(m));
  return {"", waves.numbers("frequency"), waves.numbers("growth"), ""};
}

void set_spatial_axes(Figure& figure, const std::vector<Curve>& curves) {
  double top = 1e-9;
  for (const Curve& curve : curves) {
    for (const double frequency : curve.x) top = std::max(top, frequency);
  }
  label_axes(figure, "angular frequency", "growth along x");
  figure.add("set xrange [0:{}]", top);
  fit_growth_axis(figure, curves);
}

std::vector<Figure> spatial_figures(const StoredResult& result) {
  const StoredTable table(result.directory / "spatial.csv");
  const Model simulated = result.settings.simulation.model;
  std::vector<Figure> figures;
  const auto add = [&](const char* title, const std::string& caption, std::vector<Curve> curves) {
    std::erase_if(curves, [](const Curve& curve) { return curve.x.empty(); });
    if (curves.empty()) return;
    Figure& figure = figures.emplace_back(title, caption);
    set_spatial_axes(figure, curves);
    // A legend must not name a curve that lies wholly below the axes.
    std::erase_if(curves,
                  [&](const Curve& curve) { return std::ranges::max(curve.y) < figure.window.first; });
    add_si_axis(figure, 'x', hertz_axis(result.settings));
    add_si_axis(figure, 'y', per_length_axis(result.settings, "growth"));
    if (result.metres() == 0) put_key_outside(figure, curves);
    plot_curves(figure, curves);
  };
  std::vector<Curve> models, modes;
  for (int i = 0; const std::string_view model : model_names()) {
    const Curve curve = spatial_curve(table, Model(i), 0);
    models.push_back({std::string(model), curve.x, curve.y, line_style(i, i)});

    ++i;
  }
  const std::vector<std::vector<Curve>> sets = on_fitting_scales(models);
  add("growth", "Waves with straight crests go as exp(growth x).", sets.front());
  if (sets.size() > 1) add("growth-benney", "The same, on the scale of Benney's model.", sets.back());
  const int last = static_cast<int>(padded_range(table.where("model", name(simulated)).numbers("m")).second);
  for (int m = 0; m <= last && result.settings.grid.nz > 1; m += 1 + last / colour_count) {
    const Curve curve = spatial_curve(table, simulated, m);
    modes.push_back({fmt::format("m = {}", m), curve.x, curve.y, line_style(static_cast<int>(modes.size()))});
  }
  add("oblique-growth",
      fmt::format("The same for m crests across the span, on the {} model.", name(simulated)), modes);
  return figures;
}

}  // namespace stillfilm::report
