#include "report/wave_page.hpp"

#include <algorithm>

#include "report/control_figures.hpp"
#include "report/flow_figures.hpp"
#include "report/page_parts.hpp"
#include "report/si_axes.hpp"
#include "report/transfer_section.hpp"

namespace stillfilm::report {
namespace {

Figure ripple_figure(const StoredResult& result) {
  const Summary wave = result.summary["wave"];
  Curve growth{"leading ripple",
               {0},
               {wave["growth"].number().value_or(0)},
               "linespoints linetype 1 pointtype 7 pointsize 0.6*marker"};
  for (const auto& [key, ripple] : wave["spanwise"].members()) {
    growth.x.push_back(ripple["m"].number().value_or(0));
    growth.y.push_back(ripple["growth"].number().value_or(0));
  }
  // Up to a few modes beyond the last that grows; the others only decay faster.
  size_t shown = 7;
  for (size_t m = 0; m < growth.y.size(); ++m) shown = std::max(shown, growth.y[m] > 0 ? m + 4 : 0);
  growth.x.resize(std::min(shown, growth.x.size()));
  growth.y.resize(growth.x.size());
  Figure figure(
      "ripples",
      "The leading growth rate of disturbances with m ripples across the width. Those above the line grow.");
  label_axes(figure, "m", "growth");
  figure.add("set xtics {:g}; set xrange [-0.2:{}]", std::max(1.0, tick_spacing(growth.x.back(), 10)),
             growth.x.back() + 0.2);
  Numbers with_zero = growth.y;
  with_zero.push_back(0);
  const auto [low, high] = padded_range(with_zero, 0.08);
  figure.add("set yrange [{}:{}]", low, high);
  add_si_axis(figure, 'y', rate_axis(result.settings, "growth"));
  mark_neutral(figure);
  plot_curves(figure, {growth});
  return figure;
}

Figure branch_figure(const StoredResult& result, const std::string& column, const std::string& label) {
  const StoredTable table(result.directory / "branch.csv");
  const std::string parameter = result.summary["branch"]["parameter"].text();
  const Numbers x = table.numbers(parameter), y = table.numbers(column), growth = table.numbers("growth");
  Figure figure("branch-" + column,
                fmt::format("The wave's {} along its branch. Stability is that in two dimensions.", label));
  std::vector<Curve> curves = {
      {"branch", x, y, "lines linecolor rgb faint linewidth 1"},
      {"stable", {}, {}, "points linetype 1 pointtype 7 pointsize 0.6*marker"},
      {"unstable", {}, {}, "points linetype 2 pointtype 6 pointsize 0.6*marker"},
      {"this case", {x.at(0)}, {y.at(0)}, "points linetype 4 pointtype 4 pointsize 1.3*marker linewidth 1"}};
  for (size_t i = 0; i < x.size(); ++i) {
    curves[growth[i] > 0 ? 2 : 1].x.push_back(x[i]);
    curves[growth[i] > 0 ? 2 : 1].y.push_back(y[i]);
  }
  std::erase_if(curves, [](const Curve& curve) { return curve.x.empty(); });
  label_axes(figure,
             parameter == "length"      ? "length of the domain"
             : parameter == "frequency" ? "angular frequency"
                                        : "Re",
             label);
  if (parameter == "frequency") add_si_axis(figure, 'x', hertz_axis(result.settings));
  figure.add("set offsets graph 0.04, graph 0.04, graph 0.06, graph 0.06; set autoscale fix");
  plot_curves(figure, curves);
  return figure;
}

}  // namespace

Page wave_page(const StoredResult& result) {
  const Summary wave = result.summary["wave"];
  Page page = opened_page(
      result, counted(wave["crests"].number().value_or(1), "crest") + " · model " + wave["model"].text());
  page.verdict =
      wave["verdict"].text() == "stable" ? "A stable travelling wave" : "An unstable travelling wave";
  add_explanation(page, wave);
  add_explanation(page, result.summary["branch"]);
  add_fact(page, "Speed", wave["speed"], PageUnit::speed, result.settings, 5);
  add_fact(page, "Wavelength", wave["length"], PageUnit::length, result.settings, 5);
  add_fact(page, "Mean thickness", wave["mean_h"], PageUnit::length, result.settings, 5);
  add_fact(page, "Crest", wave["max_h"], PageUnit::length, result.settings, 5);
  add_fact(page, "Trough", wave["min_h"], PageUnit::length, result.settings, 5);
  add_fact(page, "Flow", wave["mean_q"], PageUnit::flux, result.settings, 5);
  add_fact(page, "Residual", wave["residual"]);
  page.sections.push_back({"Inside the wave", flow_figures(result, StoredFrames(result))});
  add_transfer_section(page, result);
  if (!wave["spanwise"].members().empty()) page.sections.push_back({"Stability", {ripple_figure(result)}});
  if (result.summary["branch"]) {
    std::vector<Figure> figures = {branch_figure(result, "speed", "speed"),
                                   branch_figure(result, "max_h", "greatest thickness")};
    for (const auto& [section, transfer] : result.summary["transfer"].members())
      figures.push_back(
          branch_figure(result, section + "_enhancement", "enhancement of " + section + " transfer"));
    page.sections.push_back({"The branch", figures});
  }
  return closed_page(std::move(page), result);
}

}  // namespace stillfilm::report
