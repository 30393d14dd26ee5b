// A figure is a gnuplot script and the data that it reads.
#pragma once

#include <fmt/core.h>

#include <map>
#include <string>
#include <utility>
#include <vector>

namespace stillfilm::report {

using Numbers = std::vector<double>;

struct Figure {
  Figure(std::string name, std::string caption) : name(std::move(name)), caption(std::move(caption)) {}

  /// Adds a line to the script. Users' text must have passed through gnuplot_text.
  template <class... Values>
  void add(fmt::format_string<Values...> line, Values&&... values) {
    commands += "  " + fmt::format(line, std::forward<Values>(values)...) + "\n";
  }
  /// Adds a plot command of several items.
  void plot(const std::vector<std::string>& items);
  /// Each keeps a data file, and returns its name as the script must write it.
  std::string store(const std::string& header, const std::vector<Numbers>& columns);
  std::string store_text(const std::string& header, const std::string& rows);
  std::string script() const;

  std::string name;
  std::string caption;
  int width = 560;  ///< In pixels of the SVG; the PNG has twice as many.
  int height = 380;
  std::string commands;
  std::string once_ranged;  ///< Commands that need the ranges of the next plot, as GPVAL_X_MIN and the like.
  std::map<std::string, std::string> data;  ///< By path, relative to the script.
};

struct Curve {
  std::string label;
  Numbers x, y;
  std::string style;  ///< What follows `with`.
};

/// Styles repeat after `colour_count` colours and `dash_count` dashes.
std::string line_style(int colour, int dash = 0);
inline constexpr int colour_count = 7;
inline constexpr int dash_count = 4;

void label_axes(Figure& figure, const std::string& x, const std::string& y);
/// Makes y logarithmic, in whole decades that hold the curves' positive values, but at most `most`.
/// Returns its ends.
std::pair<double, double> use_decades(Figure& figure, const std::vector<Curve>& curves, int most = 18);
/// Widens the figure for a key of these labels at its right.
void put_key_outside(Figure& figure, const std::vector<std::string>& labels);
void plot_curves(Figure& figure, const std::vector<Curve>& curves);

/// The least and greatest finite values, moved apart by `margin` of their span, and never equal.
std::pair<double, double> padded_range(const Numbers& values, double margin = 0);
/// A round spacing that puts at most `count` intervals in `span`.
double tick_spacing(double span, int count);

}  // namespace stillfilm::report
