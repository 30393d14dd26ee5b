#include "analysis/closed_loop/prediction.hpp"

#include <fmt/core.h>

#include "analysis/closed_loop/closed_loop.hpp"
#include "analysis/closed_loop/explanation.hpp"
#include "analysis/closed_loop/sampled_loop.hpp"
#include "core/geometry.hpp"

namespace stillfilm {

std::vector<LoopEigenvalue> law_eigenvalues(const DesignedLaw& law, const ModalFilm& film, double jet_width,
                                            const EigenvalueSearch& search, const Monitor& monitor) {
  if (law.linear) return closed_loop_eigenvalues(film, *law.linear, jet_width, search, monitor);
  return law.controller ? sampled_loop_eigenvalues(film, law, jet_width, monitor)
                        : std::vector<LoopEigenvalue>();
}

Prediction predict(const LawOnTrial& trial, const Monitor& monitor) {
  const Rig& rig = trial.request.rig;
  const ModalFilm film(rig.plant, monitor);
  if (const std::vector<Mode> missed = film.unstable_beyond_grid(); !missed.empty()) {
    monitor.warn(
        fmt::format("mode {} is unstable, but grid.nx = {} and grid.nz = {} cannot hold it, so the "
                    "prediction leaves it out; use a finer grid",
                    mode_text(missed.front()), film.grid().nx(), film.grid().nz()));
  }
  // Each eigenvalue of a layout with no symmetry costs solves with the whole film, so fewer are listed.
  const int listed = Lattice(film.grid(), rig.jets).cell_size() > 16 ? 16 : 48;
  Prediction prediction{rig.plant.model, film.open_loop(48),
                        law_eigenvalues(trial.law, film, rig.jet_width, {.count = listed}, monitor)};
  if (trial.law.controller) prediction.unseen.emplace();
  explain(trial, film, prediction, monitor);
  return prediction;
}

}  // namespace stillfilm
