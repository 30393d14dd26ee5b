// Pictures of an open plate. Each list is empty if its data is not stored.
#pragma once

#include "report/figure.hpp"
#include "report/stored.hpp"

namespace stillfilm::report {

/// The film before the law acts and at the end, and the space–time diagram.
std::vector<Figure> plate_film_figures(const StoredResult& run, const StoredFrames& frames);
/// The rms against x, and the spectrum at the outlet.
std::vector<Figure> plate_wave_figures(const StoredResult& run, const StoredFrames& frames);
/// The predicted rms against x, beside any `simulated` curves.
Figure along_plate_figure(const StoredResult& result, std::vector<Curve> simulated);

/// The growth along x against the frequency, from spatial.csv: by model, and by spanwise mode.
std::vector<Figure> spatial_figures(const StoredResult& result);
/// One curve of that table.
Curve spatial_curve(const StoredTable& table, Model model, int m);
/// Labels the axes for such curves, and keeps the growing part in view.
void set_spatial_axes(Figure& figure, const std::vector<Curve>& curves);

}  // namespace stillfilm::report
