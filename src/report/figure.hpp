// A figure is a gnuplot script and the data that it reads.
#pragma once

#include <fmt/format.h>

#include <array>
#include <cmath>
#include <map>
#include <string>
#include <utility>
#include <vector>

namespace stillfilm::report {

using Numbers = std::vector<double>;

/// Each figure is drawn in all of these, with the format as its extension.
inline constexpr std::array<const char*, 3> picture_formats = {"svg", "png", "pdf"};

struct Figure {
  Figure(std::string name, std::string caption) : name(std::move(name)), caption(std::move(caption)) {}

  /// Adds a line to the script. Users' text must have passed through gnuplot_text.
  template <class... Values>
  void add(fmt::format_string<Values...> line, Values&&... values) {
    commands += "  " + fmt::format(line, std::forward<Values>(values)...) + "\n";
  }
  /// Puts a mark that is no curve in the next plot's legend. `style` is what follows `with`.
  void explain(const std::string& label, const std::string& style);
  /// Adds a plot command of several items.
  void plot(const std::vector<std::string>& items);
  /// Each keeps a data file, and returns its name as the script must write it. A NaN in the first column
  /// breaks the line.
  std::string store(const std::string& header, const std::vector<Numbers>& columns, int digits = 8);
  std::string store_text(const std::string& header, const std::string& rows);
  /// The PNG and the PDF get a ? for each of the `missing` letters. An SVG is drawn in its viewer's fonts.
  std::string script(const std::vector<std::string>& missing = {}) const;

  std::string name;
  std::string caption;
  int width = 560;  ///< In pixels of the SVG; the PNG has twice as many.
  int height = 380;
  std::string commands;
  std::string once_ranged;  ///< Commands that need the ranges of the next plot, as GPVAL_X_MIN and the like.
  std::vector<std::pair<std::string, std::string>> explained;  ///< Labels and styles for the next legend.
  bool has_upper_axis = false, has_key_outside = false;
  /// plot_curves leaves out the points beyond these values of y, so that no curve runs into the frame.
  std::pair<double, double> window = {-HUGE_VAL, HUGE_VAL};
  std::map<std::string, std::string> data;  ///< By path, relative to the script.
};

struct Curve {
  std::string label;
  Numbers x, y;
  std::string style;  ///< What follows `with`.
};

/// Styles repeat after `colour_count` colours and `dash_count` dashes.
std::string line_style(int colour, int dash = 0);
std::string point_style(int type, double size, int colour);
inline constexpr int colour_count = 7;
inline constexpr int dash_count = 4;

void label_axes(Figure& figure, const std::string& x, const std::string& y);
/// Makes y logarithmic, in whole decades that hold the curves' positive values, but at most `most`.
/// Returns its ends.
std::pair<double, double> use_decades(Figure& figure, const std::vector<Curve>& curves, int most = 18);
/// Widens the figure for the key of these curves at its right.
void put_key_outside(Figure& figure, const std::vector<Curve>& curves);
/// Makes y linear, and a little wider than the curves.
void fit_curves(Figure& figure, const std::vector<Curve>& curves);
/// Unless the key is outside, the figure grows to hold it on top.
void plot_curves(Figure& figure, const std::vector<Curve>& curves);

struct LegendEntry {
  std::string label;
  std::string point;  ///< What follows `point` in a label. Empty for a remark.
};
/// One line at the foot of a figure of several plots, from `left` pixels on. It is drawn with the next plot.
void add_footer_legend(Figure& figure, const std::vector<LegendEntry>& entries, double left);
inline constexpr int footer_height = 26;

/// The least and greatest finite values, moved apart by `margin` of their span, and never equal.
std::pair<double, double> padded_range(const Numbers& values, double margin = 0);
/// A round spacing that puts at most `count` intervals in `span`.
double tick_spacing(double span, int count);

}  // namespace stillfilm::report
