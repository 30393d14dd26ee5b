#include "report/rig_pages.hpp"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>

#include "analysis/robustness/borne.hpp"
#include "case/layout.hpp"
#include "report/control_figures.hpp"
#include "report/domain_look.hpp"
#include "report/envelope.hpp"
#include "report/film_figures.hpp"
#include "report/layout_figure.hpp"
#include "report/page_parts.hpp"
#include "report/plate_figures.hpp"
#include "report/si_axes.hpp"
#include "report/text.hpp"

namespace stillfilm::report {
namespace {

/// A range in which the law works. An end that was not found is NaN.
struct SafeRange {
  std::string label;
  double low, high;
  double own;  // The case's value.
};

void draw_range(Figure& figure, const SafeRange& range, int row, int rows) {
  const double reach =
      std::isnan(range.high) ? 3 * std::max(range.own, 1.0) : std::max(1.3 * range.high, 1e-9);
  const double low = std::isnan(range.low) ? 0 : range.low,
               high = std::isnan(range.high) ? reach : range.high;
  const double share = (1 - double{footer_height} / figure.height) / rows, top = 1 - (row + 0.42) * share;
  figure.add("set margins screen 0.04, screen 0.96, screen {:.4f}, screen {:.4f}", top - 0.2 * share, top);
  figure.add("set xrange [0:{}]; set label {} at graph 0, 1.9 noenhanced", reach,
             gnuplot_text(range.label, 100));
  figure.add(
      "set object 1 rect from graph 0, 0 to graph 1, 1 back fillcolor rgb '#f4c7ae' fillstyle solid "
      "noborder");
  figure.add("set object 2 rect from {}, 0 to {}, 1 back fillcolor rgb '#66c5ab' fillstyle solid noborder",
             low, high);
  figure.plot({figure.store(range.label, {{range.own}, {0.5}}) +
               " with points linetype 4 pointtype 13 pointsize 1.3*marker"});
  figure.add("unset label");
}

Figure margin_figure(const StoredResult& result) {
  const Summary robust = result.summary["robust"];
  const auto number = [](const Summary& value) { return value.number().value_or(NAN); };
  const auto ends = [&](const char* key, const std::string& label, double own) {
    const auto both = robust[key].members();
    return SafeRange{label, number(both.at(0).second), number(both.at(1).second), own};
  };
  const auto added = [&](const char* key, const std::string& label, double size, const char* unit) {
    return SafeRange{size > 0 ? fmt::format("{} ({})", label, unit) : label, 0,
                     number(robust[key]) * (size > 0 ? 1e3 * size : 1), 0};
  };
  std::vector<SafeRange> ranges = {ends("gain", "factor on the amplitudes", 1)};
  if (robust["flow_rate"]) {
    ranges.push_back(ends("flow_rate", "factor on the flow rate", 1));
    ranges.push_back(ends("viscosity", "factor on the viscosity", 1));
  } else {
    ranges.push_back(ends("reynolds", "Reynolds number, at a fixed Ca", result.settings.film.reynolds));
  }
  ranges.insert(ranges.end(), {added("delay", "added delay", result.seconds(), "ms"),
                               added("lag", "added lag", result.seconds(), "ms"),
                               added("position", "rms misplacement of the jets", result.metres(), "mm")});
  Figure figure("margins",
                "The ranges in which the law works. Green that reaches the edge has no end that was found.");
  figure.height = 88 * static_cast<int>(ranges.size()) + footer_height;
  figure.add("unset ytics; unset key; set yrange [0:1]; set multiplot");
  add_footer_legend(figure,
                    {{"works", "pointtype 5 pointsize 1.3*marker linecolor rgb '#66c5ab'"},
                     {"fails", "pointtype 5 pointsize 1.3*marker linecolor rgb '#f4c7ae'"},
                     {"this rig", "pointtype 13 pointsize 1.3*marker linecolor rgb ink"}},
                    30);
  for (int row = 0; const SafeRange& range : ranges)
    draw_range(figure, range, row++, static_cast<int>(ranges.size()));
  figure.add("unset multiplot");
  return figure;
}

}  // namespace

Page robust_page(const StoredResult& result) {
  const Case& c = result.settings;
  const std::vector<Point> actuators = actuator_positions(c);
  const Summary robust = result.summary["robust"];
  Page page = opened_control_page(result, actuators.size());
  add_explanation(page, robust);
  add_explanation(page, result.summary["closed_loop"], "On the case's own rig: ");
  if (robust["verdict"].text() != "stable") {
    set_verdict(page, robust["unfinished"] ? "unfinished" : "the law fails on its own rig");
    return closed_page(std::move(page), result);
  }
  const auto bears = [&](const std::string& kind) {
    return !robust["worst_" + kind] ||
           is_borne(robust["dead_" + kind].number().value_or(HUGE_VAL), robust["limit"].number().value_or(0));
  };
  page.tone = bears("actuator") && bears("sensor") ? Tone::good : Tone::partial;
  page.verdict =
      page.tone == Tone::good ? "The law bears any one loss" : "The law works, but one loss can defeat it";
  const auto add_measure = [&](const std::string& when, const Summary& value) {
    const DomainLook& look = look_of(c);
    if (look.measure_unit)
      return add_fact(page, std::string(look.measure) + when, value, *look.measure_unit, c);
    add_fact(page, std::string(look.measure) + when, value);
  };
  add_measure("", robust["own"] ? robust["own"] : result.summary["closed_loop"][robust["measure"].text()]);
  add_measure(" with the worst jet lost", robust["dead_actuator"]);
  add_measure(" with the worst sensor lost", robust["dead_sensor"]);

  std::vector<Point> worst;
  for (const auto& [key, points] :
       {std::pair("worst_actuator", actuators), {"worst_sensor", sensor_positions(c)}}) {
    if (const auto number = robust[key].number(); number && *number >= 1 && *number <= points.size())
      worst.push_back(points[std::lround(*number) - 1]);
  }
  page.sections.push_back({"Margins", {margin_figure(result), layout_figure(result, actuators, worst)}});
  return closed_page(std::move(page), result);
}

Page export_page(const StoredResult& result) {
  const Summary exported = result.summary["export"];
  Page page = opened_control_page(result, actuator_positions(result.settings).size());
  if (exported["frames"]) {
    page.verdict = "A film of " + counted(exported["frames"].number().value_or(0), "frame");
    add_explanation(page, exported);
    return closed_page(std::move(page), result);
  }
  page.verdict = "A controller of " + counted(exported["order"].number().value_or(0), "state");
  const double worst_cost = std::max(exported["cost_ratio"].number().value_or(2),
                                     exported["dead_sensor_cost_ratio"].number().value_or(1));
  page.tone = worst_cost <= 1.05 && exported["fatal_sensors"].members().empty() ? Tone::good : Tone::partial;
  add_explanation(page, exported);
  add_fact(page, "Cost, over that of the whole controller", exported["cost_ratio"]);
  add_fact(page, "The same with a sensor dead, at worst", exported["dead_sensor_cost_ratio"]);
  add_fact(page, "Multiplications an update", exported["multiplications"]);

  const StoredTable table(result.directory / "orders.csv");
  std::vector<Curve> curves;
  for (const auto& [column, label] : {std::pair("cost_ratio", "cost"),
                                      {"outlet_rms_ratio", "rms at the outlet"},
                                      {"dead_sensor_cost_ratio", "cost with a sensor dead"}}) {
    const Curve curve{
        label, table.numbers("order"), table.numbers(column),
        fmt::format("linespoints linetype {} pointtype 7 pointsize 0.6*marker", curves.size() + 1)};
    if (std::ranges::any_of(curve.y, [](double y) { return y > 0; })) curves.push_back(curve);
  }
  if (curves.empty() || curves[0].x.size() < 2) return closed_page(std::move(page), result);
  Figure figure("orders",
                "Each order that was tried, against the whole controller. One that did far worse, or was "
                "unstable, is not shown.");
  label_axes(figure, "states", "ratio to the whole controller");
  figure.add(
      "set yrange [0.8:2]; set arrow from {0}, graph 0 to {0}, graph 1 nohead dashtype 2 linecolor rgb faint",
      exported["order"].text());
  figure.explain("order written", "lines dashtype 2 linewidth 1 linecolor rgb faint");
  figure.window = {0.82, 1.95};
  plot_curves(figure, curves);
  page.sections.push_back({"Orders", {figure}});
  return closed_page(std::move(page), result);
}

Page replay_page(const StoredResult& result) {
  const std::size_t jets = actuator_positions(result.settings).size();
  Page page = opened_control_page(result, jets);
  page.verdict = counted(result.summary["replay"]["updates"].number().value_or(0), "update") + " replayed";
  add_explanation(page, result.summary["replay"]);

  const int shown = std::min<int>(jets, colour_count);
  const Envelope table = envelope_of(result.directory / "amplitudes.csv", 1 + shown);
  std::vector<Curve> curves;
  curves.reserve(shown);
  for (int i = 1; i <= shown; ++i)
    curves.push_back({fmt::format("jet {}", i), table.columns[0], table.columns[i],
                      fmt::format("steps linetype {} linewidth 1.2", i)});
  Figure figure("amplitudes",
                fmt::format("The commands to the {}pumps{}.", jets > colour_count ? "first " : "",
                            table.thinned ? ": the least and the greatest over each short time" : ""));
  figure.width = 1092;
  fit_curves(figure, curves);
  label_axes(figure, "t", "amplitude");
  set_time_axis(figure, curves[0].x, result.seconds(), false);
  add_si_axis(figure, 'y', flow_axis(result.settings));
  plot_curves(figure, curves);
  page.sections.push_back({"Commands", {figure}});
  return closed_page(std::move(page), result);
}

}  // namespace stillfilm::report
