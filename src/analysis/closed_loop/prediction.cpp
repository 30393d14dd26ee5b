#include "analysis/closed_loop/prediction.hpp"

#include <fmt/core.h>

#include "analysis/closed_loop/closed_loop.hpp"
#include "analysis/closed_loop/explanation.hpp"
#include "analysis/closed_loop/sampled_loop.hpp"
#include "core/geometry.hpp"

namespace stillfilm {

namespace {

void warn_of_few_polynomials(const Plant& plant, const LoopEigenvalue& fastest, const Monitor& monitor) {
  const Complex exact = Dispersion(plant.model, plant.film)
                            .leading(plant.grid.k(fastest.mode.n), plant.grid.l(fastest.mode.m), 1e-6)
                            .value;
  if (fastest.mode == Mode{} ||
      std::abs(fastest.value.real() - exact.real()) < 0.02 * std::abs(exact.real()) + 1e-5)
    return;
  monitor.warn(
      fmt::format("grid.ny = {} is too coarse for this film: it gives mode {} the growth {:.3g} in place of "
                  "{:.3g}. Raise it.",
                  plant.ny, mode_text(fastest.mode), fastest.value.real(), exact.real()));
}

}  // namespace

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
  prediction.beyond = waves_beyond_domain(rig.plant);
  if (!prediction.beyond.explanation.empty())
    prediction.explanation += " That is for this domain alone. " + prediction.beyond.explanation;
  warn_of_few_polynomials(rig.plant, prediction.open.at(0), monitor);
  return prediction;
}

}  // namespace stillfilm
