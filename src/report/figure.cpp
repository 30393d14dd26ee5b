#include "report/figure.hpp"

#include <algorithm>
#include <cmath>
#include <limits>
#include <utility>

#include "report/text.hpp"

namespace stillfilm::report {

void Figure::plot(const std::vector<std::string>& items) {
  std::string line;
  for (const std::string& item : items) line += (line.empty() ? "" : ", \\\n       ") + item;
  if (!once_ranged.empty())
    add("set table $ranging; plot {}; unset table\n{}", line, std::exchange(once_ranged, {}));
  add("plot {}", line);
}

std::string Figure::store(const std::string& header, const std::vector<Numbers>& columns) {
  std::string rows;
  for (size_t row = 0; row < columns.front().size(); ++row) {
    for (const Numbers& column : columns) {
      rows += std::isfinite(column[row]) ? fmt::format("{:.8g} ", column[row]) : "nan ";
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

std::string Figure::script() const {
  return fmt::format(
      "# To draw {0}.svg and {0}.png, run this in the script's folder: gnuplot {0}.gp\n"
      "name = '{0}'; width = {1}; height = {2}\n"
      "do for [format in 'svg png'] {{\n  load 'style.gnu'\n{3}  unset output\n}}\n",
      name, width, height, commands);
}

std::string line_style(int colour, int dash) {
  return fmt::format("lines linetype {} dashtype {}", colour % colour_count + 1, dash % dash_count + 1);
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
  return {std::pow(10, low), std::pow(10, high)};
}

void put_key_outside(Figure& figure, const std::vector<std::string>& labels) {
  size_t longest = 0;
  for (const std::string& label : labels) longest = std::max(longest, label.size());
  const int room = 70 + 8 * static_cast<int>(std::min<size_t>(longest, 60));
  figure.width += room;
  figure.height = std::max(figure.height, 60 + 22 * static_cast<int>(labels.size()));
  figure.add("set rmargin at screen {:.4f}", 1 - static_cast<double>(room) / figure.width);
  figure.add("set key at graph 1.02, 1 left top vertical");
}

void plot_curves(Figure& figure, const std::vector<Curve>& curves) {
  std::vector<std::string> items;
  items.reserve(curves.size());
  for (const Curve& curve : curves) {
    items.push_back(fmt::format("{} with {} title {}", figure.store(curve.label, {curve.x, curve.y}),
                                curve.style, gnuplot_text(curve.label)));
  }
  figure.plot(items);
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
