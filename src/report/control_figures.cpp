#include "report/control_figures.hpp"

#include <algorithm>
#include <cmath>
#include <set>

#include "case/layout.hpp"
#include "control/laws/law_kind.hpp"
#include "report/domain_look.hpp"
#include "report/panels.hpp"
#include "report/si_axes.hpp"
#include "report/text.hpp"

namespace stillfilm::report {
void mark_neutral(Figure& figure) {
  figure.add("set xzeroaxis linetype 1 linewidth 1 linecolor rgb faint");
  figure.explain("no growth", "lines linewidth 1 linecolor rgb faint");
}

Curve gain_slice(const Surface& stored, Point actuator) {
  const Surface gain = stored.resampled(std::max(stored.grid.nx(), 512), stored.grid.nz());
  const FourierGrid& grid = gain.grid;
  const long row = std::lround(actuator.z / grid.width() * grid.nz()) % grid.nz();
  const double spacing = grid.length() / grid.nx();
  const long first = std::lround(actuator.x / spacing) - grid.nx() / 2;
  Curve slice;
  for (long i = first; i <= first + grid.nx(); ++i) {
    slice.x.push_back(i * spacing - actuator.x);
    slice.y.push_back(gain.values[row * grid.nx() + (i + grid.nx()) % grid.nx()]);
  }
  return slice;
}

std::vector<Figure> gain_figures(const StoredResult& result) {
  std::vector<Figure> figures;
  const std::optional<StoredGain> gain = central_gain(result);
  if (!gain) return figures;
  const FourierGrid& grid = gain->h.grid;
  const std::string whose = grid.nz() > 1 ? fmt::format("the jet at ({}, {})", readable(gain->actuator.x),
                                                        readable(gain->actuator.z))
                                          : "the jet at x = " + readable(gain->actuator.x);
  std::vector<PanelRow> rows(1);
  std::vector<Curve> slices;
  for (const auto& [title, part] : {std::pair{"gain on h", &gain->h}, std::pair{"gain on q", &gain->q}}) {
    if (part->values.empty()) continue;
    rows[0].panels.push_back(
        {title,
         part->resampled(std::clamp(grid.nx(), 192, 256), std::clamp(grid.nz(), 128, 256)),
         {gain->actuator}});
    Curve slice = gain_slice(*part, gain->actuator);
    slice.label = title;
    slice.style = line_style(slices.size(), slices.size());
    slices.push_back(std::move(slice));
  }
  if (grid.nz() > 1) {
    Figure& map = figures.emplace_back(
        "gain", fmt::format("The gain of {}. An excess where it is blue calls for suction.", whose));
    if (result.metres() > 0) to_millimetres(rows, result.metres(), 1);
    draw_panels(map, rows, {"gain", 0, largest_departure(rows, 0)}, result.metres() > 0);
  }
  Figure& slice = figures.emplace_back("gain-slice", fmt::format("The gain along x, through {}.", whose));
  label_axes(slice, "x from the jet", "gain");
  slice.add("set autoscale xfix");
  slice.add("set yzeroaxis linetype 1 linewidth 1 dashtype 3 linecolor rgb ink");
  slice.explain("the jet", "lines linewidth 1 dashtype 3 linecolor rgb ink");
  add_si_axis(slice, 'x', length_axis(result.settings, "x"));
  fit_curves(slice, slices);
  plot_curves(slice, slices);
  return figures;
}

std::vector<Figure> eigenvalue_figures(const StoredResult& result) {
  const StoredTable table(result.directory / "eigenvalues.csv");
  if (table.empty()) return {};
  Figure figure(
      "eigenvalues",
      "The least damped eigenvalues of the linearised film, λ = growth − i frequency. Those above the "
      "line grow.");
  std::vector<Curve> curves;
  Numbers growths = {0};
  for (const bool closed : {false, true}) {
    const StoredTable loop = table.where("loop", closed ? "closed" : "open");
    if (loop.empty()) continue;
    Curve curve{closed ? "with the law" : "no law", loop.numbers("frequency"), loop.numbers("growth"),
                closed ? point_style(7, 0.55, 0) : point_style(6, 0.9, 1)};
    growths.push_back(padded_range(curve.y).second);
    curves.push_back(std::move(curve));
  }
  // The window shows the eigenvalues that decide the matter, not the far, strongly damped ones.
  const auto [least, greatest] = padded_range(growths);
  const double floor = least - 1.5 * (greatest - least);
  Numbers frequencies;
  for (Curve& curve : curves) {
    for (size_t i = 0; i < curve.x.size(); ++i) {
      curve.x[i] = std::abs(curve.x[i]);
      if (curve.y[i] >= floor) frequencies.push_back(curve.x[i]);
    }
  }
  const auto [left, right] = padded_range(frequencies, 0.05);
  label_axes(figure, "|frequency|", "growth");
  add_si_axis(figure, 'x', hertz_axis(result.settings));
  add_si_axis(figure, 'y', rate_axis(result.settings, "growth"));
  figure.add("set xrange [{}:{}]; set yrange [{}:{}]", left, right, floor - 0.1 * (greatest - least),
             greatest + 0.15 * (greatest - least));
  figure.window.first = floor;
  mark_neutral(figure);
  const Summary loop = result.summary["closed_loop"];
  const std::optional<double> growth = loop["growth"].number();
  const std::optional<double> frequency = loop["frequency"].number();
  if (growth && frequency && loop["mode"]) {
    curves.push_back(
        {"leading: mode " + loop["mode"].text(), {std::abs(*frequency)}, {*growth}, point_style(4, 1.4, 3)});
  }
  plot_curves(figure, curves);
  return {figure};
}

std::vector<Figure> search_figures(const StoredResult& result) {
  const StoredTable search(result.directory / "search.csv");
  if (search.empty()) return {};
  const std::string score(look_of(result.settings).search_score);
  Figure figure("search", fmt::format("The predicted {} of the best layout so far.", score));
  const Numbers evaluations = search.numbers("evaluation");
  std::vector<Curve> curves;
  std::set<std::string> seen;
  for (const std::string& count : search.texts("count")) {
    if (!seen.insert(count).second) continue;
    const StoredTable tries = search.where("count", count);
    const int index = static_cast<int>(curves.size());
    Curve best{count + " jets", tries.numbers("evaluation"), tries.numbers(score),
               fmt::format("steps linetype {} dashtype {}", index % colour_count + 1,
                           index / colour_count % dash_count + 1)};
    for (size_t i = 1; i < best.y.size() && score == "growth"; ++i)
      best.y[i] = std::fmin(best.y[i], best.y[i - 1]);
    best.x.push_back(padded_range(evaluations).second + 1);
    best.y.push_back(best.y.back());
    curves.push_back(std::move(best));
  }
  label_axes(figure, "layouts tried", score);
  if (score == "rms") {
    use_decades(figure, curves);
  } else {
    figure.add("set offsets 0, 0, graph 0.05, graph 0.05");
    if (std::ranges::any_of(curves, [](const Curve& curve) { return curve.y[0] > 0; }) &&
        padded_range(search.numbers(score)).first < 0)
      mark_neutral(figure);
  }
  plot_curves(figure, curves);
  return {figure};
}

}  // namespace stillfilm::report
