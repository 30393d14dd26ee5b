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
  StoredTable samples;         ///< k, l and growth on a regular grid.
  bool may_overshoot = false;  ///< Its growth may leave the plot, so as not to dwarf the others.
};

/// Growth against k at l = 0.
Figure growth_figure(const std::vector<Dispersion>& films, const SiAxis& wavenumber = {},
                     const SiAxis& growth_rate = {});
/// The curves of zero growth in the (k, l) plane, over the modes of `domain`.
Figure neutral_figure(const std::vector<Dispersion>& films, const Domain& domain,
                      const SiAxis& wavenumber = {});

std::vector<Figure> stability_figures(const StoredResult& result);

}  // namespace stillfilm::report
