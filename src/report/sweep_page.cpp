#include <algorithm>
#include <cmath>
#include <map>

#include "physics/model.hpp"
#include "report/control_figures.hpp"
#include "report/film_figures.hpp"
#include "report/page_parts.hpp"
#include "report/pages.hpp"
#include "report/plate_figures.hpp"
#include "report/snapshots.hpp"
#include "report/stability_figures.hpp"
#include "report/sweep_cases.hpp"
#include "report/text.hpp"

namespace stillfilm::report {
namespace {

constexpr size_t most_overlaid = size_t{colour_count} * dash_count;
constexpr size_t snapshot_rows_per_figure = 6;
constexpr size_t most_snapshot_rows = 12;

struct DrawnCase {
  const SweptCase& swept;
  StoredResult result;
};

/// The table has room for a case's message only where something went wrong.
std::string result_text(const SweptCase& swept, const std::string& key) {
  const bool troubled = !swept.finished || swept.entry["verdict"].text() == "broke down";
  return key == "message" && !troubled ? "" : swept.entry[key].text();
}

std::string sweep_table(const Summary& sweep, const SweepCases& study) {
  std::vector<std::string> header;
  std::vector<std::vector<Cell>> rows(study.cases.size());
  const auto add_column = [&](const std::string& title, const auto& cell_of) {
    const auto blank = [&](const SweptCase& swept) { return cell_of(swept).text.empty(); };
    if (std::ranges::all_of(study.cases, blank)) return;
    header.push_back(title);
    for (size_t i = 0; i < rows.size(); ++i) rows[i].push_back(cell_of(study.cases[i]));
  };
  add_column("name", [](const SweptCase& swept) { return Cell{swept.entry["name"].text()}; });
  for (const auto& member : sweep["keys"].members()) {
    const std::string key = member.second.text();
    add_column(key, [&](const SweptCase& swept) { return Cell{swept.entry["values"][key].text(6)}; });
  }
  for (const char* key : {"verdict", "final_rms", "outlet_rms", "outlet_ratio", "amplification",
                          "peak_frequency", "growth", "predicted_growth", "mode", "growing_count",
                          "actuator_rows", "riccati_residual", "uncontrollable_modes", "message"}) {
    add_column(key, [&](const SweptCase& swept) { return Cell{result_text(swept, key)}; });
  }
  add_column("directory", [](const SweptCase& swept) {
    const std::string folder = swept.entry["directory"].text();
    return Cell{folder, exists(swept.directory / "report.html") ? folder + "/report.html" : ""};
  });
  return table_markup(header, rows);
}

void label_places(Figure& figure, char direction, const SweepAxis& axis) {
  const size_t stride = 1 + axis.values.size() / 13;
  std::string ticks;
  size_t longest = 0;
  for (size_t i = 0; i < axis.values.size(); i += stride) {
    ticks += fmt::format("{}{} {}", i > 0 ? ", " : "", gnuplot_tick(axis.values[i], 18), i);
    longest = std::max(longest, axis.values[i].size());
  }
  figure.add("set {0}range [-0.5:{1}]; set {0}label {2} noenhanced; set {0}tics ({3}) noenhanced", direction,
             axis.values.size() - 0.5, gnuplot_text(axis.title), ticks);
  const bool crowded = 9 * longest * axis.values.size() / stride > figure.width - 200;
  if (direction == 'x' && crowded) {
    figure.height += 80;
    figure.add("set xtics rotate by 90 right offset 0, 0");
  }
}

/// The one number by which the cases are compared.
struct SweepMeasure {
  std::string title, label, map_caption, trend_caption;
  Numbers values;
};

SweepMeasure measure_of(const SweepCases& study, const std::string& command) {
  const auto values_of = [&](const std::string& key) {
    Numbers values;
    for (const SweptCase& swept : study.cases) {
      const bool broke_down = swept.entry["verdict"].text() == "broke down";
      values.push_back(broke_down ? NAN : swept.entry[key].number().value_or(NAN));
    }
    return values;
  };
  for (const std::string key : {"outlet_rms", "outlet_ratio", "amplification"}) {
    Numbers values = values_of(key);
    for (double& value : values) value = value > 0 ? std::log10(value) : NAN;
    if (std::ranges::all_of(values, [](double value) { return std::isnan(value); })) continue;
    const std::string caption = fmt::format("The common logarithm of {} in each case.", key);
    return {"At the outlet", "log " + key, caption, caption, values};
  }
  return {command == "run" ? "Measured growth" : "Predicted growth", "growth",
          "The growth rate of each case: blue decays and red grows.",
          "The growth rate of each case. Below the line, waves decay.", values_of("growth")};
}

Figure map_figure(const SweepCases& study, const SweepMeasure& measure) {
  Figure figure("map", measure.map_caption);
  const Numbers& values = measure.values;
  const SweepAxis &across = study.axes[0], &up = study.axes[1];
  std::vector<Numbers> cells(3);
  double reach = 1e-12;
  for (size_t i = 0; i < values.size(); ++i) {
    if (std::isnan(values[i])) continue;
    cells[0].push_back(across.place[i]);
    cells[1].push_back(up.place[i]);
    cells[2].push_back(values[i]);
    reach = std::max(reach, std::abs(values[i]));
  }
  figure.width = std::clamp(240 + 70 * static_cast<int>(across.values.size()), 560, 960);
  label_places(figure, 'x', across);
  label_places(figure, 'y', up);
  figure.add("set cbrange [{}:{}]; set cblabel '{}' noenhanced; set rmargin at screen {:.3f}", -reach, reach,
             measure.label, 1 - 135.0 / figure.width);
  figure.add(
      "set object rectangle from graph 0, 0 to graph 1, 1 behind fillcolor rgb '#bbbbbb' fillstyle solid");
  if (cells[0].size() < across.values.size() * up.values.size())
    figure.explain("broke down, or has no result", "boxes fillstyle solid noborder linecolor rgb '#bbbbbb'");
  const std::string file = figure.store("column row " + measure.label, cells);
  std::vector<std::string> items = {
      file + " using 1:2:(0.5):(0.5):3 with boxxyerror fillstyle solid noborder linecolor palette"};
  if (across.values.size() <= 10 && up.values.size() <= 12) {
    items.push_back(fmt::format(
        "{} using 1:2:(sprintf('%.4f', $3)):(abs($3) > {} ? 0xffffff : 0) with labels textcolor rgb variable",
        file, 0.6 * reach));
  }
  figure.plot(items);
  return figure;
}

Figure trend_figure(const SweepAxis& axis, const SweepMeasure& measure) {
  Figure figure("trend", measure.trend_caption);
  Curve points{"", {}, measure.values, "points linetype 1 pointtype 7 pointsize marker"};
  for (const int place : axis.place) points.x.push_back(axis.numbers.empty() ? place : axis.numbers[place]);
  label_axes(figure, "", measure.label);
  figure.add("set ylabel noenhanced");
  if (axis.numbers.empty()) {
    label_places(figure, 'x', axis);
  } else {
    const auto [left, right] = padded_range(axis.numbers, 0.05);
    figure.add("set xrange [{}:{}]; set xlabel {} noenhanced", left, right, gnuplot_text(axis.title));
  }
  const auto [low, high] = padded_range(measure.values, 0.08);
  figure.add("set yrange [{}:{}]", low, high);
  if (low < 0 && high > 0 && measure.label == "growth") mark_neutral(figure);
  plot_curves(figure, {points});
  return figure;
}

Section overview(const SweepCases& study, const SweepMeasure& measure) {
  if (std::ranges::all_of(measure.values, [](double value) { return std::isnan(value); })) return {};
  if (study.axes.size() == 2) return {measure.title, {map_figure(study, measure)}};
  if (study.axes.size() == 1) return {measure.title, {trend_figure(study.axes[0], measure)}};
  return {};
}

std::vector<Figure> overlaid(Figure figure, const std::vector<Curve>& curves) {
  if (curves.empty()) return {};
  put_key_outside(figure, curves);
  plot_curves(figure, curves);
  return {figure};
}

std::vector<Figure> overlaid_histories(const std::vector<DrawnCase>& cases) {
  Figure figure("decay", "The size of the waves in each case.");
  std::vector<Curve> curves;
  Numbers times;
  bool controlled = false;
  for (const auto& [swept, result] : cases) {
    const StoredTable series(result.directory / "series.csv");
    if (series.empty()) continue;
    curves.push_back({swept.label, series.numbers("t"), series.numbers("rms"), swept.style});
    times.insert(times.end(), {curves.back().x.front(), curves.back().x.back()});
    controlled = controlled || result.settings.control.law != Law::none;
  }
  figure.width = 620;
  figure.height = 420;
  label_axes(figure, "t", "rms of h − 1");
  set_time_axis(figure, times, 0, controlled);
  use_decades(figure, curves);
  return overlaid(figure, curves);
}

std::vector<Figure> overlaid_gains(const std::vector<DrawnCase>& cases) {
  Figure figure("gain-slice", "The gain on h along x, through the central jet, each scaled by its peak.");
  std::vector<Curve> curves;
  for (const auto& [swept, result] : cases) {
    const std::optional<StoredGain> gain = central_gain(result);
    if (!gain) continue;
    Curve slice = gain_slice(gain->h, gain->actuator);
    const auto [low, high] = padded_range(slice.y);
    for (double& y : slice.y) y /= std::max(-low, high);
    curves.push_back({swept.label, slice.x, slice.y, swept.style});
  }
  label_axes(figure, "x from the jet", "scaled gain");
  figure.add("set autoscale xfix");
  fit_curves(figure, curves);
  return overlaid(figure, curves);
}

std::vector<Figure> overlaid_dispersion(const std::vector<DrawnCase>& cases) {
  std::vector<Dispersion> films;
  for (const auto& [swept, result] : cases) {
    const StoredTable table(result.directory / "dispersion.csv");
    Dispersion film{swept.label, swept.style, table.where("model", name(result.settings.simulation.model))};
    if (!film.samples.empty()) films.push_back(std::move(film));
  }
  if (films.empty()) return {};
  const bool planar =
      std::ranges::any_of(cases, [](const DrawnCase& c) { return c.result.settings.grid.nz == 1; });
  if (planar) return growth_figures(films);
  return joined({neutral_figure(films, cases[0].result.settings.domain)}, growth_figures(films));
}

std::vector<Figure> overlaid_plates(const std::vector<DrawnCase>& cases) {
  Figure along("along-plate", "The rms along the plate that is expected of each case, with its law.");
  Figure growth("spatial-growth", "Waves with straight crests go as exp(growth x).");
  std::vector<Curve> predictions, growths;
  for (const auto& [swept, result] : cases) {
    const StoredTable table(result.directory / "along_plate.csv");
    if (!table.empty()) {
      const Numbers expected = table.numbers("expected_with_law");
      predictions.push_back({swept.label, table.numbers("x"),
                             std::isfinite(expected[0]) ? expected : table.numbers("with_law"), swept.style});
    }
    const Curve waves =
        spatial_curve(StoredTable(result.directory / "spatial.csv"), result.settings.simulation.model, 0);
    if (!waves.x.empty()) growths.push_back({swept.label, waves.x, waves.y, swept.style});
  }
  label_axes(along, "x", "rms of h − 1");
  use_decades(along, predictions);
  set_spatial_axes(growth, growths);
  return joined(overlaid(along, predictions), overlaid(growth, growths));
}

Section snapshot_grid(const std::vector<DrawnCase>& cases, size_t finished) {
  Section section{"Snapshots"};
  std::vector<PanelRow> rows;
  for (size_t i = 0; i < std::min(cases.size(), most_snapshot_rows); ++i) {
    PanelRow row{cases[i].swept.label, snapshot_panels(cases[i].result, StoredFrames(cases[i].result), 64)};
    if (!row.panels.empty()) rows.push_back(std::move(row));
  }
  const size_t figures = (rows.size() + snapshot_rows_per_figure - 1) / snapshot_rows_per_figure;
  for (size_t i = 0; i < figures; ++i) {
    const size_t each = (rows.size() + figures - 1) / figures;
    section.figures.push_back(
        snapshot_figure(i == 0 ? "snapshots" : fmt::format("snapshots-{}", i + 1),
                        {rows.begin() + i * each, rows.begin() + std::min(rows.size(), (i + 1) * each)}));
  }
  if (finished > most_snapshot_rows) {
    section.markup =
        note_markup(fmt::format("The first {} of {} finished cases.", most_snapshot_rows, finished));
  }
  return section;
}

bool works(const std::string& verdict) { return verdict == "stabilised" || verdict == "stable"; }

void set_tally(Page& page, const SweepCases& study) {
  std::map<std::string, size_t> tally;
  for (const SweptCase& swept : study.cases) {
    const std::string verdict = swept.entry["verdict"].text();
    ++tally[verdict.empty() ? swept.entry["status"].text() : verdict];
  }
  std::vector<std::pair<std::string, size_t>> counts(tally.begin(), tally.end());
  std::ranges::stable_sort(counts, std::greater(),
                           [&](const auto& count) { return std::pair(works(count.first), count.second); });
  page.verdict = fmt::format("{} case{}", study.cases.size(), study.cases.size() == 1 ? "" : "s");
  const char* separator = ":";
  for (const auto& [verdict, count] : counts) {
    page.verdict += fmt::format("{} {} {}", std::exchange(separator, ","), count, verdict);
  }
}

}  // namespace

Page sweep_page(const StoredResult& result) {
  const Summary sweep = result.summary["sweep"];
  const std::string command = sweep["command"].text();
  const SweepCases study(result.directory, sweep);
  Page page;
  page.subject = fmt::format("stillfilm sweep of {} · {}", command, sweep["name"].text());
  set_tally(page, study);

  std::vector<DrawnCase> drawn;
  size_t finished = 0;
  const SweptCase* best = nullptr;
  double best_growth = 0;
  for (const SweptCase& swept : study.cases) {
    if (!swept.finished) continue;
    if (++finished <= most_overlaid) drawn.push_back({swept, StoredResult(swept.directory)});
    const double growth = swept.entry["growth"].number().value_or(0);
    const std::string verdict = swept.entry["verdict"].text();
    if (growth < best_growth && (works(verdict) || verdict == "decaying")) {
      best = &swept;
      best_growth = growth;
    }
  }
  if (best) {
    page.explanations.push_back(
        fmt::format("The fastest decay is {}, with {}.", readable(best_growth), best->label));
  }

  page.sections.push_back({"Cases", {}, sweep_table(sweep, study)});
  Section curves{"Curves", command == "run"      ? overlaid_histories(drawn)
                           : command == "design" ? overlaid_gains(drawn)
                                                 : overlaid_dispersion(drawn)};
  curves.figures = joined(curves.figures, overlaid_plates(drawn));
  if (!curves.figures.empty() && finished > drawn.size()) {
    curves.markup = note_markup(fmt::format("The first {} of {} finished cases.", drawn.size(), finished));
  }
  page.sections.push_back(std::move(curves));
  page.sections.push_back(overview(study, measure_of(study, command)));
  if (command == "run") page.sections.push_back(snapshot_grid(drawn, finished));
  return page;
}

}  // namespace stillfilm::report
