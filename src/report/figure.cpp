#include "report/figure.hpp"

#include <fmt/ranges.h>

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "report/text.hpp"

namespace stillfilm::report {

namespace {

// gnuplot leaves no room for a key above an upper axis, so the rows are counted here.
void put_key_on_top(Figure& figure, const std::vector<Curve>& curves) {
  std::vector<size_t> lengths;
  for (const Curve& curve : curves) {
    if (!curve.label.empty()) lengths.push_back(curve.label.size());
  }
  for (const auto& entry : figure.explained) lengths.push_back(entry.first.size());
  const int count = static_cast<int>(lengths.size());
  // Every column is as wide as the longest label. These are its pixels in the SVG, where it is widest.
  const int column = count == 0 ? figure.width : 54 + 10 * static_cast<int>(std::ranges::max(lengths));
  const int columns = std::max(1, figure.width / column);
  const int rows = (count + columns - 1) / columns;
  figure.height += 18 * std::max(0, rows - 1);
  figure.add("set key at screen 0.5, {:.3f} center top vertical maxrows {}; set tmargin {:.1f}",
             1 - 8.0 / figure.height, std::max(rows, 1), 1.15 * rows + (figure.has_upper_axis ? 3.6 : 1));
}

}  // namespace

void Figure::explain(const std::string& label, const std::string& style) {
  explained.emplace_back(label, style);
}

void Figure::plot(const std::vector<std::string>& items) {
  std::string line;
  for (const std::string& item : items) line += (line.empty() ? "" : ", \\\n       ") + item;
  if (!once_ranged.empty())
    add("set table $ranging; plot {}; unset table\n{}", line, std::exchange(once_ranged, {}));
  for (const auto& [label, style] : std::exchange(explained, {}))
    line += fmt::format(", \\\n       keyentry with {} title {}", style, gnuplot_text(label));
  add("plot {}", line);
}

std::string Figure::store(const std::string& header, const std::vector<Numbers>& columns, int digits) {
  std::string rows;
  for (size_t row = 0; row < columns.front().size(); ++row) {
    if (std::isnan(columns.front()[row])) {
      rows += '\n';
      continue;
    }
    for (const Numbers& column : columns) {
      rows += std::isfinite(column[row]) ? fmt::format("{:.{}g} ", column[row], digits) : "nan ";
    }
    rows.back() = '\n';
  }
  return store_text(header, rows);
}

std::string Figure::store_text(const std::string& header, const std::string& rows) {
  const std::string path = fmt::format("data/{}-{}.dat", name, data.size() + 1);
  data[path] = fmt::format("# {}\n{}", gnuplot_text(header, 200), rows);
  return "'" + path + "'";
}

std::string Figure::script(const std::vector<std::string>& missing) const {
  std::string drawable = commands;
  for (const std::string& letter : missing) replace_all(drawable, letter, "?");
  if (drawable != commands)
    drawable = fmt::format("  if (format eq 'svg') {{\n{}  }} else {{\n{}  }}\n", commands, drawable);
  return fmt::format(
      "# To draw {0} in each format, run this in the script's folder: gnuplot {0}.gp\n"
      "name = '{0}'; width = {1}; height = {2}\n"
      "do for [format in '{4}'] {{\n  load 'style.gnu'\n{3}  unset output\n}}\n",
      name, width, height, drawable, fmt::join(picture_formats, " "));
}

std::string line_style(int colour, int dash) {
  return fmt::format("lines linetype {} dashtype {}", colour % colour_count + 1, dash % dash_count + 1);
}

std::string point_style(int type, double size, int colour) {
  return fmt::format("points linetype {} pointtype {} pointsize {}*marker linewidth 1.2", colour + 1, type,
                     size);
}

void label_axes(Figure& figure, const std::string& x, const std::string& y) {
  figure.add("set xlabel '{}'", x);
  figure.add("set ylabel '{}'", y);
  figure.add("set grid linestyle 100");
}

std::pair<double, double> use_decades(Figure& figure, const std::vector<Curve>& curves, int most) {
  Numbers exponents;
  for (const Curve& curve : curves) {
    for (const double y : curve.y) exponents.push_back(std::log10(y));
  }
  const auto [least, greatest] = padded_range(exponents);
  const int high = static_cast<int>(std::ceil(greatest));
  const int low = std::max(static_cast<int>(std::floor(least)), high - most);
  figure.add("set logscale y");
  figure.add("set yrange [1e{}:1e{}]", low, high);
  figure.add("set format y '10^{{%L}}'");
  figure.window = {std::pow(10, low), std::pow(10, high)};
  return figure.window;
}

void put_key_outside(Figure& figure, const std::vector<Curve>& curves) {
  size_t longest = 10;  // Room for the marks that are no curves.
  for (const Curve& curve : curves) longest = std::max(longest, curve.label.size());
  const int room = 70 + 8 * static_cast<int>(std::min<size_t>(longest, 60));
  figure.has_key_outside = true;
  if (figure.has_upper_axis) figure.add("set tmargin 3.6");
  figure.width += room;
  figure.height = std::max(figure.height, 82 + 22 * static_cast<int>(curves.size()));
  figure.add("set rmargin at screen {:.4f}", 1 - static_cast<double>(room) / figure.width);
  figure.add("set key at graph 1.02, 1 left top vertical");
}

void fit_curves(Figure& figure, const std::vector<Curve>& curves) {
  Numbers all;
  for (const Curve& curve : curves) all.insert(all.end(), curve.y.begin(), curve.y.end());
  const auto [low, high] = padded_range(all, 0.05);
  figure.add("set yrange [{}:{}]", low, high);
}

void plot_curves(Figure& figure, const std::vector<Curve>& curves) {
  if (!figure.has_key_outside) put_key_on_top(figure, curves);
  std::vector<std::string> items;
  items.reserve(curves.size());
  for (Curve curve : curves) {
    for (size_t i = 0; i < curve.y.size(); ++i) {
      if (curve.y[i] < figure.window.first || curve.y[i] > figure.window.second) curve.x[i] = NAN;
    }
    items.push_back(fmt::format("{} with {} title {}", figure.store(curve.label, {curve.x, curve.y}),
                                curve.style, gnuplot_text(curve.label)));
  }
  figure.plot(items);
}

void add_footer_legend(Figure& figure, const std::vector<LegendEntry>& entries, double left) {
  for (const auto& [label, point] : entries) {
    figure.add("set label {} at screen {:.4f}, {:.4f} left noenhanced{}", gnuplot_text(label, 100),
               left / figure.width, 0.55 * footer_height / figure.height,
               point.empty() ? "" : " point " + point + " offset 1, 0");
    left += 44 + 7.5 * static_cast<double>(label.size());
  }
}

std::pair<double, double> padded_range(const Numbers& values, double margin) {
  double low = std::numeric_limits<double>::infinity();
  double high = -low;
  for (const double value : values) {
    if (!std::isfinite(value)) continue;
    low = std::min(low, value);
    high = std::max(high, value);
  }
  if (low > high) return {0, 1};
  const double size = std::max(std::abs(low), std::abs(high));
  const double pad = high - low > 1e-9 * size ? margin * (high - low) : size > 0 ? size / 10 : 1;
  return {low - pad, high + pad};
}

double tick_spacing(double span, int count) {
  const double decade = std::pow(10, std::floor(std::log10(span / count)));
  for (const double factor : {1, 2, 5}) {
    if (factor * decade * count >= span) return factor * decade;
  }
  return 10 * decade;
}

}  // namespace stillfilm::report
