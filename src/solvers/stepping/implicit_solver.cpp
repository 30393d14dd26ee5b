#include "solvers/stepping/implicit_solver.hpp"

#include <cmath>
#include <utility>

namespace stillfilm {
namespace {

// A shorter step would be held to less still, so it goes on while each round of residuals gains this much.
constexpr int round_of_residuals = 40;
constexpr double gain_of_a_round = 1e3;
// Above this ratio of thickest to thinnest, weighting by height saves more than it costs.
constexpr double uneven_film = 1.9;
// Corrections smaller than this are the round-off of the flat film's own terms.
constexpr double round_off = 1e-15;

}  // namespace

ImplicitSolver::ImplicitSolver(const Plant& plant, const Eigenbasis& basis, std::vector<Forcing*> terms)
    : plant_(plant),
      basis_(basis),
      residual_(plant, std::move(terms)),
      grid_(residual_.grid()),
      team_(residual_.team()),
      y_(grid_, plant.layout().components()),
      y_t_(y_),
      scratch_(team_.workers(), {AlignedVector<Pack>(plant.layout().states() * packs_per_column(grid_)),
                                 AlignedVector<Pack>(Folding::packs(grid_) * basis.sides() * basis.states()),
                                 AlignedVector<Pack>(8 * basis.states())}) {
  if (const StateLayout layout = plant.layout(); layout.of_state.back().friction > 0)
    weighting_.emplace(grid_, layout, basis.states(), team_.workers());
}

void ImplicitSolver::expand_column(int n, int worker, const MeanFilm& mean) {
  basis_.expand_column(n, grid_, mean.state[n], mean.rate[n], mean.slope[n], mean.share[n],
                       scratch_[worker].vectors.data(), y_.column(n), y_t_.column(n));
  const int nz = basis_.grid().nz(), max_m = grid_.max_m();
  for (int component = y_.components() - static_cast<int>(mean.inputs.size());
       const auto& [f, f_t] : mean.inputs) {
    for (const auto& [from, to] : {std::pair(&f, &y_), std::pair(&f_t, &y_t_)}) {
      Complex* modes = to->modes(n, component);
      std::copy_n(from->begin() + n * nz, max_m + 1, modes);
      std::copy_n(from->begin() + (n + 1) * nz - max_m, max_m, modes + grid_.nz() - max_m);
    }
    ++component;
  }
}

ImplicitSolver::Preconditioner ImplicitSolver::prepared_for(const HeightRange& range, double dt,
                                                            const StepScale& scale) {
  const double ratio = (1 + range.high) / (1 + range.low);
  if (basis_.states() > 1 && ratio > very_uneven_film) {
    if (!ladder_) ladder_.emplace(plant_, basis_, team_.workers());
    ladder_->prepare(range, scale);
    return Preconditioner::ladder;
  }
  if (!weighting_ || !(ratio > uneven_film)) return Preconditioner::flat;
  weighting_->prepare(2 / dt);
  return Preconditioner::weighted;
}

// An even number of points has a shortest ripple that no mode holds. Where the thickness varies much across
// the slope, its lack makes the corrections of the last modes many times too large.
void ImplicitSolver::damp_last_modes(Pack* correction) const {
  if (grid_.nz() % 2 == 1 || grid_.max_m() < 3) return;
  const int both = basis_.sides() * basis_.states();
  for (int m = grid_.max_m(); const double share : {0.2, 0.6}) {
    for (int i = 0; i < both; ++i) as_modes(correction + m / 2 * both + i)[m % 2] *= share;
    --m;
  }
}

void ImplicitSolver::correct(MeanFilm& mean, Preconditioner kind) {
  const bool weighted = kind == Preconditioner::weighted, laddered = kind == Preconditioner::ladder;
  if (weighted || laddered) {
    team_.for_each(column_count(grid_), [&](int n, int worker) {
      Pack* residual = laddered ? ladder_->residual(n) : scratch_[worker].residual.data();
      residual_.column(n, worker, {y_, y_t_}, residual);
      if (weighted) weighting_->send_column(n, worker, y_.column(n), residual);
      if (laddered) ladder_->send_column(n, worker, y_.column(n));
    });
    team_.for_each(grid_.nz(), [&](int z, int worker) {
      weighted ? weighting_->weigh_row(z, worker) : ladder_->share_row(z, worker);
    });
  }
  team_.for_each(column_count(grid_), [&](int n, int worker) {
    auto& [own, correction, vectors] = scratch_[worker];
    Pack* residual = laddered ? ladder_->residual(n) : own.data();
    if (weighted) weighting_->receive_column(n, worker, residual);
    if (kind == Preconditioner::flat) residual_.column(n, worker, {y_, y_t_}, residual);
    basis_.project_column(n, grid_, residual, mean.gain[n], vectors.data(), correction.data());
    if (laddered) ladder_->correct_column(n, worker, mean.gain[n], correction.data());
    if (kind != Preconditioner::flat) damp_last_modes(correction.data());
    mean.anderson.record(n, mean.share[n], correction.data());
  });
  mean.anderson.combine();
}

void ImplicitSolver::measure_waves(StepOutcome& outcome) const {
  double square = 0, slope = 0, drift = 0;
  for (int n = 0; n <= grid_.max_n(); ++n) {
    const Complex *h = y_.modes(n, 0), *h_t = y_t_.modes(n, 0);
    double power = 0, turning = 0;
    for (int m = 0; m < grid_.nz(); ++m) {
      power += squared(h[m]);
      turning += h[m].imag() * h_t[m].real() - h[m].real() * h_t[m].imag();
    }
    square += FourierGrid::multiplicity({n, 0}) * power;
    slope += grid_.k(n) * grid_.k(n) * power;
    drift += grid_.k(n) * turning;
  }
  outcome.rms = std::sqrt(square);
  outcome.speed = slope > 1e-26 ? drift / slope : 0;
}

StepOutcome ImplicitSolver::solve(MeanFilm& mean, double dt, const StepScale& scale, double tolerance) {
  mean.anderson.restart(static_cast<int>(scratch_[0].correction.size()));
  StepOutcome outcome{.narrow = grid_.nz() < basis_.grid().nz()};
  Preconditioner kind = Preconditioner::flat;
  double round_began = 0;
  while (!outcome.converged) {
    const bool first = outcome.residuals++ == 0;
    outcome.range = residual_.evaluate({y_, y_t_}, [&](int n, int worker) {
      if (!first) mean.anderson.mix(n, mean.share[n]);
      expand_column(n, worker, mean);
    });
    if (first) kind = prepared_for(outcome.range, dt, scale);
    correct(mean, kind);
    measure_waves(outcome);

    // Near the flat film a correction leaves only a small part of itself as error.
    const double correction = mean.anderson.correction_norm();
    const double departure = std::max({correction, -outcome.range.low, outcome.range.high});
    const double error = correction * std::min(1.0, 2 * departure + 1e-5);
    if (!std::isfinite(error + outcome.rms) || outcome.range.low <= -1) return outcome;
    outcome.leftover = error / (tolerance * outcome.rms + round_off);
    outcome.converged = outcome.leftover <= 1;
    if (first) round_began = error;
    if (outcome.converged || outcome.residuals % round_of_residuals != 0) continue;
    if (gain_of_a_round * error > std::exchange(round_began, error)) return outcome;
  }
  team_.for_each(column_count(grid_), [&](int n, int /*worker*/) { mean.anderson.mix(n, mean.share[n]); });
  return outcome;
}

}  // namespace stillfilm
