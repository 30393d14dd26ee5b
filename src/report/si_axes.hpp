// Second axes, in the units of a real liquid.
#pragma once

#include <string>

#include "report/figure.hpp"
#include "stillfilm/case.hpp"

namespace stillfilm::report {

struct SiAxis {
  std::string label;
  double factor = 0;  ///< From film units. 0 if the film is no real liquid, which draws nothing.
};

SiAxis length_axis(const Case& c, const std::string& name);
/// For a small height.
SiAxis wave_axis(const Case& c);
SiAxis flow_axis(const Case& c);
SiAxis rate_axis(const Case& c, const std::string& name);
SiAxis hertz_axis(const Case& c);
SiAxis per_length_axis(const Case& c, const std::string& name);

/// Opposite the linear axis 'x' or 'y'.
void add_si_axis(Figure& figure, char axis, const SiAxis& si);
/// Opposite a logarithmic y, whose ends use_decades gave.
void add_si_decades(Figure& figure, std::pair<double, double> range, const SiAxis& si);

}  // namespace stillfilm::report
