#include "report/panels.hpp"

#include <algorithm>
#include <array>
#include <cmath>
#include <functional>

#include "report/domain_look.hpp"
#include "report/text.hpp"

namespace stillfilm::report {
namespace {

bool seen_from_side(const PanelRow& row) { return row.panels.front().surface.grid.nz() == 1; }

/// With a row and a column at the far edges, so that the picture fills the domain.
std::string matrix_rows(const Surface& surface, double reach) {
  const int nx = surface.grid.nx();
  const int nz = surface.grid.nz();
  const int decimals = std::clamp(3 - static_cast<int>(std::floor(std::log10(reach))), 0, 16);
  std::string rows = std::to_string(nx + 1);
  for (int i = 0; i <= nx; ++i) rows += fmt::format(" {:.8g}", i * surface.grid.length() / nx);
  rows += '\n';
  for (int j = 0; j <= nz; ++j) {
    rows += fmt::format("{:.8g} ", j * surface.grid.width() / nz);
    for (int i = 0; i <= nx; ++i) rows += fmt::format("{:.{}f} ", surface.at(i, j), decimals);
    rows.back() = '\n';
  }
  return rows;
}

std::vector<std::string> surface_items(Figure& figure, const Panel& panel, const ColourScale& scale) {
  const FourierGrid& grid = panel.surface.grid;
  const auto magnified = [&](const char* places, int column) {
    return panel.magnification == 1 ? ""
                                    : fmt::format(" using {0}:({1} + {2:e}*(${3} - {1}))", places,
                                                  scale.centre, panel.magnification, column);
  };
  if (grid.nz() > 1) {
    // Coordinates in the file are five times quicker to draw than a `using` formula.
    return {figure.store_text("x in the first row, z in the first column",
                              matrix_rows(panel.surface, scale.reach / panel.magnification)) +
            " nonuniform matrix" + magnified("1:2", 3) + " with image"};
  }
  Numbers x, y;
  for (int i = 0; i <= grid.nx(); ++i) {
    x.push_back(i * grid.length() / grid.nx());
    y.push_back(panel.surface.at(i, 0));
  }
  const std::string file =
      figure.store("x " + scale.label, {x, y}, panel.magnification == 1 ? 8 : 15) + magnified("1", 2);
  return {file + " with filledcurves x1 linecolor rgb '#d1e5f0'", file + " with lines linetype 1"};
}

bool on_dark_colour(const Panel& panel, Point point, const ColourScale& scale) {
  const Surface& surface = panel.surface;
  const FourierGrid& grid = surface.grid;
  const int i = std::lround(point.x / grid.length() * grid.nx());
  const int j = std::lround(point.z / grid.width() * grid.nz());
  const double value = surface.at(i, j);
  return grid.nz() > 1 && panel.magnification * std::abs(value - scale.centre) > 0.62 * scale.reach;
}

struct JetMark {
  const char* label;
  const char* test;  // Of the amplitude against 0.
  int point_type;
  double size;
  bool (*is_in)(const Panel&);
};

template <class Comparison>
bool has_amplitude(const Panel& panel) {
  return std::ranges::any_of(panel.amplitudes, [](double amplitude) { return Comparison()(amplitude, 0); });
}

constexpr std::array jet_marks = {
    JetMark{"blowing", ">", 6, 1, has_amplitude<std::greater<>>},
    JetMark{"suction", "<", 2, 1, has_amplitude<std::less<>>},
    JetMark{"idle jet", "==", 7, 0.3, has_amplitude<std::equal_to<>>},
    JetMark{"the jet", "==", 6, 2, [](const Panel& p) { return p.actuators.size() > p.amplitudes.size(); }}};

std::vector<LegendEntry> legend_of(const std::vector<PanelRow>& rows) {
  const auto any_panel = [&](bool (*holds)(const Panel&)) {
    return std::ranges::any_of(rows,
                               [&](const PanelRow& row) { return std::ranges::any_of(row.panels, holds); });
  };
  std::vector<LegendEntry> legend;
  for (const JetMark& mark : jet_marks) {
    if (!any_panel(mark.is_in)) continue;
    legend.push_back({mark.label, fmt::format("pointtype {} pointsize {:.2f}*marker linecolor rgb ink",
                                              mark.point_type, 0.9 * mark.size)});
  }
  if (any_panel([](const Panel& panel) { return panel.magnification != 1; }))
    legend.push_back({"(× N): waves magnified N times", ""});
  return legend;
}

std::string title_of(const Panel& panel) {
  return panel.title + (panel.magnification == 1 ? "" : fmt::format(" (× {:g})", panel.magnification));
}

void add_actuator_items(Figure& figure, const Panel& panel, const ColourScale& scale, double floor,
                        double size, std::vector<std::string>& items) {
  std::vector<Numbers> columns(4);
  for (size_t i = 0; i < panel.actuators.size(); ++i) {
    columns[0].push_back(panel.actuators[i].x);
    columns[1].push_back(panel.surface.grid.nz() > 1 ? panel.actuators[i].z : floor);
    columns[2].push_back(panel.amplitudes.empty() ? 0 : panel.amplitudes[i]);
    columns[3].push_back(!panel.amplitudes.empty() && on_dark_colour(panel, panel.actuators[i], scale));
  }
  const std::string file = figure.store("x z amplitude on_dark", columns);
  for (const JetMark& mark : jet_marks) {
    if (!mark.is_in(panel)) continue;
    items.push_back(
        fmt::format("{} using 1:($3 {} 0 ? $2 : NaN):($4*0xffffff) with points pointtype {} pointsize "
                    "{:.2f}*marker linewidth 1 linecolor rgb variable",
                    file, mark.test, mark.point_type, mark.size * size));
  }
}

/// In pixels, from the top left of the figure.
struct PanelBox {
  double left, top, width, height;
};

void place_panel(Figure& figure, const PanelBox& box) {
  figure.add("set margins screen {:.4f}, screen {:.4f}, screen {:.4f}, screen {:.4f}",
             box.left / figure.width, (box.left + box.width) / figure.width,
             1 - (box.top + box.height) / figure.height, 1 - box.top / figure.height);
}

void draw_panel(Figure& figure, const Panel& panel, const PanelBox& box, const ColourScale& scale) {
  const FourierGrid& grid = panel.surface.grid;
  const bool side = grid.nz() == 1;
  const double low =
      side ? scale.centre - std::min(1.4 * scale.reach, scale.centre > 0 ? scale.centre : HUGE_VAL) : 0;
  const double high = side ? scale.centre + 1.1 * scale.reach : grid.width();
  figure.add("set xrange [0:{}]; set yrange [{}:{}]; set xtics {:g}; set ytics {:g}", grid.length(), low,
             high, tick_spacing(grid.length(), std::max(2, std::min(12, int(box.width / 32)))),
             tick_spacing(high - low, std::max(side ? 5 : 2, int(box.height / 22))));
  std::vector<std::string> items = surface_items(figure, panel, scale);
  if (!panel.actuators.empty()) {
    const double count = panel.actuators.size();
    const double spacing = side ? box.width / count : std::sqrt(box.width * box.height / count);
    add_actuator_items(figure, panel, scale, low + 0.07 * (high - low), std::min(0.9, spacing / 26), items);
  }
  figure.plot(items);
}

}  // namespace

double largest_departure(const Panel& panel, double centre) {
  double largest = 1e-12;
  for (const double value : panel.surface.values) largest = std::max(largest, std::abs(value - centre));
  return largest;
}

double largest_departure(const std::vector<PanelRow>& rows, double centre) {
  double largest = 1e-12;
  for (const PanelRow& row : rows) {
    for (const Panel& panel : row.panels) largest = std::max(largest, largest_departure(panel, centre));
  }
  return largest;
}

void to_millimetres(std::vector<PanelRow>& rows, double metres, double factor) {
  const double size = 1e3 * metres;
  for (PanelRow& row : rows) {
    for (Panel& panel : row.panels) {
      panel.surface.grid = panel.surface.grid.scaled(size);
      for (double& value : panel.surface.values) value *= factor;
      for (Point& point : panel.actuators) point = {size * point.x, size * point.z};
    }
  }
}

void draw_panels(Figure& figure, const std::vector<PanelRow>& rows, const ColourScale& scale,
                 bool in_millimetres) {
  const std::string unit = in_millimetres ? " (mm)" : "";
  const double left =
      std::ranges::any_of(rows, seen_from_side) ? 120 : 84;  // Heights take more digits than z.
  constexpr double right = 124, bottom = 56, gap = 16, line = 22;
  size_t columns = 1;
  for (const PanelRow& row : rows) columns = std::max(columns, row.panels.size());
  const double width =
      std::min(look_of(rows[0].panels[0].surface.grid.topology()).panel_width, 900.0 / columns - gap);

  // Rows keep their domain's shape, within reason. Titles that repeat those above are left out.
  const auto titles_of = [&](size_t row) {
    std::vector<std::string> titles;
    for (const Panel& panel : rows[row].panels) titles.push_back(title_of(panel));
    return titles;
  };
  const auto titled = [&](size_t row) { return row == 0 || titles_of(row) != titles_of(row - 1); };
  std::vector<PanelBox> boxes;
  double top = 0;
  for (size_t row = 0; row < rows.size(); ++row) {
    const FourierGrid& grid = rows[row].panels.front().surface.grid;
    const double aspect = grid.nz() == 1 ? std::min(0.6, 180 / width)
                                         : std::clamp(grid.width() / grid.length(),
                                                      std::min(0.25, 120 / width), width <= 300 ? 2.0 : 0.5);
    top += 10 + (titled(row) ? line : 0) + (rows[row].title.empty() ? 0 : line);
    boxes.push_back({left, top, width, width * aspect});
    // A row needs numbers under it unless the next has the same length.
    const bool last = row + 1 == rows.size();
    top += width * aspect +
           (!last && rows[row + 1].panels.front().surface.grid.length() != grid.length() ? line : 0);
  }
  const bool coloured = !std::ranges::all_of(rows, seen_from_side);
  figure.width = static_cast<int>(left + columns * (width + gap) + (coloured ? right : gap));
  const std::vector<LegendEntry> legend = legend_of(rows);
  figure.height = static_cast<int>(top + bottom) + (legend.empty() ? 0 : footer_height);

  const double bar = std::min(300.0, top - boxes[0].top);
  figure.add("set cbrange [{}:{}]; set cblabel '{}' {} offset 1, 0", scale.centre - scale.reach,
             scale.centre + scale.reach, scale.label, scale.label.size() > 3 ? "rotate" : "norotate");
  figure.add("set colorbox user origin {:.4f}, {:.4f} size {:.4f}, {:.4f}", 1 - right / figure.width,
             1 - (boxes[0].top + bar) / figure.height, 14.0 / figure.width, bar / figure.height);
  figure.add("set cbtics {:g}", tick_spacing(2 * scale.reach, std::max(6, int(bar / 36))));
  figure.add("set multiplot");
  add_footer_legend(figure, legend, left);
  for (size_t row = 0; row < rows.size(); ++row) {
    const bool last = row + 1 == rows.size();
    const double length = rows[row].panels.front().surface.grid.length();
    const bool numbered = last || rows[row + 1].panels.front().surface.grid.length() != length;
    for (size_t column = 0; column < rows[row].panels.size(); ++column) {
      const Panel& panel = rows[row].panels[column];
      if (panel.surface.values.empty()) continue;
      PanelBox box = boxes[row];
      box.left += column * (width + gap);
      figure.add("");
      place_panel(figure, box);
      const std::string upright = seen_from_side(rows[row]) ? scale.label : "z" + unit;
      figure.add("set xlabel '{}'; set format x '{}'; set ylabel '{}'; set format y '{}'",
                 last ? "x" + unit : "", numbered ? "%g" : "", column == 0 ? upright : "",
                 column == 0 ? "%g" : "");
      const auto caption = [&](const std::string& text, double x, double above, const char* align) {
        figure.add("set label {} at graph {}, {:.3f} {} noenhanced", gnuplot_text(text, 100), x,
                   1 + above / box.height, align);
      };
      if (titled(row)) caption(title_of(panel), 0.5, 12, "center");
      if (column == 0 && !rows[row].title.empty()) {
        caption(rows[row].title, 0, titled(row) ? 12 + line : 12, "left");
      }
      draw_panel(figure, panel, box, scale);
      figure.add("unset label{}", seen_from_side(rows[row]) ? "" : "; unset colorbox");
    }
  }
  figure.add("unset multiplot");
}

void draw_heights(Figure& figure, std::vector<PanelRow> rows, ColourScale scale, double metres) {
  if (metres > 0) {
    const double factor = metres * (scale.centre == 0 ? 1e6 : 1e3);
    scale = {scale.centre == 0 ? "δh (µm)" : "h (mm)", factor * scale.centre, factor * scale.reach};
    to_millimetres(rows, metres, factor);
  }
  draw_panels(figure, rows, scale, metres > 0);
}

}  // namespace stillfilm::report
