// Maps of the (x, z) plane, in rows and columns that share their axes and one colour bar.
#pragma once

#include <string>
#include <vector>

#include "report/figure.hpp"
#include "report/stored.hpp"

namespace stillfilm::report {

struct Panel {
  std::string title;
  Surface surface;  ///< With no values the panel stays blank.
  /// Actuators, each marked by the sign of its amplitude. With no amplitudes they are rings.
  std::vector<Point> actuators;
  Numbers amplitudes;
  /// The factor by which the departure from the centre of the scale is drawn larger. The data stay true.
  double magnification = 1;
  bool true_to_scale = false;  ///< It is never magnified.
};

struct PanelRow {
  std::string title;
  std::vector<Panel> panels;
};

struct ColourScale {
  std::string label;
  double centre = 0;
  double reach = 1;
};

/// The largest |value − centre| in one panel, or in any.
double largest_departure(const Panel& panel, double centre);
double largest_departure(const std::vector<PanelRow>& rows, double centre);

/// Sizes the figure to fit. Two-dimensional films are drawn from the side, over the scale's range.
void draw_panels(Figure& figure, const std::vector<PanelRow>& rows, const ColourScale& scale,
                 bool in_millimetres = false);

/// draw_panels for h, or with a centre of 0 for a difference in it: in SI units if the film is `metres`
/// thick.
void draw_heights(Figure& figure, std::vector<PanelRow> rows, ColourScale scale, double metres);
/// Converts the positions of a film that is `metres` thick, and multiplies its values by `factor`.
void to_millimetres(std::vector<PanelRow>& rows, double metres, double factor);

}  // namespace stillfilm::report
