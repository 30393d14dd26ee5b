#include "report/dent_section.hpp"

#include "report/page_parts.hpp"
#include "report/si_axes.hpp"

namespace stillfilm::report {

void add_dent_section(Page& page, const StoredResult& result) {
  const StoredTable table(result.directory / "dents.csv");
  if (!is_dented(result) || table.empty()) return;
  const Case& c = result.settings;
  const Summary steady = result.summary["steady"];
  add_explanation(page, steady);
  add_fact(page, "Rms of the steady dents", steady["rms"], PageUnit::length, c);
  if (c.grid.nz > 1) add_fact(page, "Rms of their streaks", steady["streak_rms"], PageUnit::length, c);

  Figure figure("dents", "The steady film under the bias alone.");
  const auto curve = [&](const char* label, const char* column, int colour) {
    return Curve{label, table.numbers("x"), table.numbers(column), line_style(colour)};
  };
  std::vector<Curve> curves = {curve("", "mean_h", 0)};
  if (c.grid.nz > 1) {
    figure.caption += " Where the greatest and the least h across the slope differ, there are streaks.";
    curves = {curve("max", "max_h", 1), curve("mean", "mean_h", 3), curve("min", "min_h", 0)};
  }
  label_axes(figure, "x", "h");
  figure.add("set xrange [0:{}]", c.domain.length);
  fit_curves(figure, curves);
  add_si_axis(figure, 'x', length_axis(c, "x"));
  add_si_axis(figure, 'y', length_axis(c, "h"));
  plot_curves(figure, curves);
  page.sections.push_back({"Dents", {figure}});
}

}  // namespace stillfilm::report
