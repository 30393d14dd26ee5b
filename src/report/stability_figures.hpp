// Pictures of the uncontrolled film's growth rates, from dispersion.csv and modes.csv.
#pragma once

#include <string>
#include <vector>

#include "report/figure.hpp"
#include "report/si_axes.hpp"
#include "report/stored.hpp"

namespace stillfilm::report {

/// The growth rates of one model of one case.
struct Dispersion {
  std::string label;
  std::string style;
  StoredTable samples;  ///< k, l and growth on a regular grid.
};

/// Fits y to the curves' peaks. Each curve ends where its waves decay as fast as the fastest grow.
void fit_growth_axis(Figure& figure, const std::vector<Curve>& curves);
/// The curves as one set. If Benney's would dwarf the others, a set without it comes first.
std::vector<std::vector<Curve>> on_fitting_scales(const std::vector<Curve>& models);

/// Growth against k at l = 0, as one figure for each of those sets.
std::vector<Figure> growth_figures(const std::vector<Dispersion>& films, const SiAxis& wavenumber = {},
                                   const SiAxis& growth_rate = {});
/// The curves of zero growth in the (k, l) plane, over the modes of `domain`.
Figure neutral_figure(const std::vector<Dispersion>& films, const Domain& domain,
                      const SiAxis& wavenumber = {});

std::vector<Figure> stability_figures(const StoredResult& result);

}  // namespace stillfilm::report
