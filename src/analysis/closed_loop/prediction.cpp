#include "analysis/closed_loop/prediction.hpp"

#include <fmt/format.h>

#include "analysis/closed_loop/closed_loop.hpp"
#include "analysis/closed_loop/explanation.hpp"
#include "analysis/closed_loop/sampled_loop.hpp"
#include "core/geometry.hpp"
#include "physics/actuators/jets.hpp"

namespace stillfilm {

namespace {

void warn_of_few_polynomials(const Plant& plant, const LoopEigenvalue& fastest, const Monitor& monitor) {
  const Complex exact = Dispersion(plant.model, plant.like_film())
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

// A law that barely reaches a mode can be stable on paper, yet turn the smallest wave into a violent jet.
void warn_of_huge_gain(const Gain& gain, const Rig& rig, const Monitor& monitor) {
  const FourierGrid& grid = gain.grid();
  std::vector<double> peaks;
  for (const ActuatorGroup& group : rig.actuators.groups) {
    const JetShape shape(grid, group);
    double& peak = peaks.emplace_back(0);
    for (const Mode mode : grid.modes()) peak += FourierGrid::multiplicity(mode) * shape(mode);
    peak *= std::abs(group.worth(grid, rig.plant.film)) / group.volume(grid);
  }
  double strongest = 0;
  for (int c = 0; c < gain.lattice().cell_size(); ++c) {
    strongest = std::max(
        strongest, peaks[rig.actuators.group_of(gain.lattice().point(c))] * grid.area() *
                       std::sqrt(grid.mean_product(gain.cell_spectrum(c, 0), gain.cell_spectrum(c, 0))));
  }
  if (strongest < 1e5) return;
  monitor.warn(fmt::format(
      "the gain is so large that a wave of rms {:.1g} can make a jet blow at the film's own speed, so the "
      "prediction holds only for smaller waves. Use more actuators, or a lower control.weight.",
      1 / strongest));
}

}  // namespace

std::vector<LoopEigenvalue> law_eigenvalues(const DesignedLaw& law, const ModalFilm& film, const Rig& rig,
                                            const EigenvalueSearch& search, const Monitor& monitor) {
  if (law.linear) return closed_loop_eigenvalues(film, *law.linear, rig, search, monitor);
  if (law.sampled) {
    ChainDesign chain = chain_of(law.sampled);
    chain.timing = sampled_timing(chain.timing.interval, law.chain.timing.delay, chain.timing.interval);
    return sampled_loop_eigenvalues(film, chain, law.sampled->typical_gain(), rig, monitor);
  }
  return law.controller
             ? sampled_loop_eigenvalues(film, law.chain, law.controller->typical_gain(), rig, monitor)
             : std::vector<LoopEigenvalue>();
}

Prediction predict(const LawOnTrial& trial, const Monitor& monitor) {
  const Rig& rig = trial.request.rig;
  const ModalFilm film(rig.plant, monitor);
  if (const std::vector<Mode> missed = film.unstable_beyond_grid(); !missed.empty()) {
    monitor.warn(
        fmt::format("mode {} is unstable, but grid.nx = {} and grid.nz = {} cannot hold it, so the "
                    "prediction leaves it out; use a finer grid",
                    mode_text(missed.front()), film.grid().nx(), film.grid().seen().nz()));
  }
  // Each eigenvalue of a layout with no symmetry costs solves with the whole film, so fewer are listed.
  const Lattice lattice =
      trial.law.linear ? shared_lattice(*trial.law.linear, rig) : Lattice(film.grid(), rig.jets);
  const int listed = lattice.cell_size() > 16 ? 16 : 48;
  Prediction prediction{rig.plant.model, film.open_loop(48),
                        law_eigenvalues(trial.law, film, rig, {.count = listed}, monitor)};
  if (trial.law.controller) prediction.unseen.emplace();
  explain(trial, film, prediction, monitor);
  prediction.beyond = trial.beyond;
  if (!prediction.beyond.explanation.empty())
    prediction.explanation += " That is for this domain alone. " + prediction.beyond.explanation;
  warn_of_few_polynomials(rig.plant, prediction.open.at(0), monitor);
  if (trial.law.design) warn_of_huge_gain(trial.law.design->gain, rig, monitor);
  return prediction;
}

}  // namespace stillfilm
