// Pictures of a simulated film.
#pragma once

#include <string>
#include <vector>

#include "report/figure.hpp"
#include "report/panels.hpp"
#include "report/stored.hpp"

namespace stillfilm::report {

/// The decay curve, the range of h and, where the run has them, the effort and the estimation error.
std::vector<Figure> history_figures(const StoredResult& run);
/// Labels the time axis, in seconds too if `seconds` is not 0, and marks where control starts.
void set_time_axis(Figure& figure, const Numbers& times, double seconds, bool controlled);

/// In seconds, for a real liquid.
std::string time_title(const StoredResult& run, double time);
Figure fourier_figure(const StoredFrames& frames, const Domain& domain);

}  // namespace stillfilm::report
