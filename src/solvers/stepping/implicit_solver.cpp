#include "solvers/stepping/implicit_solver.hpp"

#include <array>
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
      components_(plant.layout().components()),
      length_(Folding::pairs(grid_) * basis.sides() * basis.states()),
      y_(grid_, components_, team_.workers()),
      y_t_(grid_, components_, team_.workers()),
      rows_(grid_, components_, team_.workers()),
      corrections_(team_.workers(), length_),
      vectors_(basis.new_scratch(team_.workers())),
      h_(grid_, 1),
      sums_(column_count(grid_)) {
  if (const StateLayout layout = plant.layout(); layout.of_state.back().friction > 0)
    weighting_ = std::make_unique<HeightWeighting>(grid_, layout, basis.states(), team_.workers());
}

ColumnInstant ImplicitSolver::expand_column(int column, int worker, const MeanFilm& mean) {
  const Column y = y_[worker], y_t = y_t_[worker];
  basis_.expand_column(column, grid_,
                       {mean.state[column], mean.rate[column], mean.slope[column], mean.share[column]},
                       vectors_[worker], y, y_t);
  const int nz = basis_.grid().nz(), max_m = grid_.max_m(), inputs = mean.f.components();
  for (const auto& [from, to] :
       {std::pair(mean.f.column(column), y), std::pair(mean.f_t.column(column), y_t)}) {
    for (int input = 0; input < inputs; ++input) {
      ComplexPack* slots = to[components_ - inputs + input];
      std::copy_n(from[input], max_m + 1, slots);
      std::copy_n(from[input] + nz - max_m, max_m, slots + grid_.nz() - max_m);
    }
  }
  keep_height(column, {y, y_t});
  return {y, y_t};
}

void ImplicitSolver::keep_height(int column, const ColumnInstant& film) {
  vectorised([&] {
    const ComplexPack *h = film[0][0], *h_t = film[1][0];
    ComplexPack* kept = h_.column(column)[0];
    Pack power = {}, turning = {};
    for (int slot = 0, nz = grid_.nz(); slot < nz; ++slot) {
      kept[slot] = h[slot];
      power += squared(h[slot]);
      turning += (h[slot] * conj(h_t[slot])).im;
    }
    const Pack k = wavenumbers(grid_, column);
    sums_[column] = {2 * sum(power) - (first_n(grid_, column) == 0 ? power[0] : 0), sum(k * k * power),
                     sum(k * turning)};
  });
}

ImplicitSolver::Preconditioner ImplicitSolver::prepared_for(const HeightRange& range, double dt,
                                                            const StepScale& scale) {
  const double ratio = (1 + range.high) / (1 + range.low);
  if (basis_.states() > 1 && ratio > very_uneven_film) {
    if (!ladder_) ladder_ = std::make_unique<ThicknessLadder>(plant_, basis_, team_.workers());
    ladder_->prepare(range, scale);
    return Preconditioner::ladder;
  }
  if (!weighting_ || !(ratio > uneven_film)) return Preconditioner::flat;
  weighting_->prepare(2 / dt);
  return Preconditioner::weighted;
}

// An even number of points has a shortest ripple that no mode holds. Where the thickness varies much across
// the slope, its lack makes the corrections of the last modes many times too large.
void ImplicitSolver::damp_last_modes(ComplexPack* correction) const {
  if (grid_.nz() % 2 == 1 || grid_.max_m() < 3) return;
  const int both = basis_.sides() * basis_.states();
  for (int m = grid_.max_m(); const double share : {0.2, 0.6}) {
    for (int i = m * both; i < (m + 1) * both; ++i) correction[i] = share * correction[i];
    --m;
  }
}

void ImplicitSolver::correct(MeanFilm& mean, Preconditioner kind) {
  const bool weighted = kind == Preconditioner::weighted, laddered = kind == Preconditioner::ladder;
  const auto residual_of = [&](int column, int worker) {
    return laddered ? ladder_->residual(column) : rows_[worker];
  };
  if (weighted || laddered) {
    team_.for_each(column_count(grid_), [&](int column, int worker) {
      const Column residual = residual_of(column, worker);
      const ComplexPack* h = h_.column(column)[0];
      residual_.finish_column(column, worker, residual);
      weighted ? weighting_->send_column(column, worker, h, residual)
               : ladder_->send_column(column, worker, h);
    });
    weighted ? weighting_->weigh_rows(team_) : ladder_->share_rows(team_);
  }
  team_.for_each(column_count(grid_), [&](int column, int worker) {
    ComplexPack *correction = corrections_[worker], *vectors = vectors_[worker];
    const Column residual = residual_of(column, worker);
    if (weighted) weighting_->receive_column(column, worker, residual);
    if (kind == Preconditioner::flat) residual_.finish_column(column, worker, residual);
    basis_.project_column(column, grid_, residual, mean.gain[column], vectors, correction);
    if (laddered) ladder_->correct_column(column, worker, mean.gain[column], vectors, correction);
    if (kind != Preconditioner::flat) damp_last_modes(correction);
    mean.anderson.record(column, as_packs(correction));
  });
  mean.anderson.combine();
}

void ImplicitSolver::measure_waves(StepOutcome& outcome) const {
  std::array<double, 3> sums = {};
  auto& [square, slope, drift] = sums;
  for (const WaveSums& column : sums_) {
    square += column.square;
    slope += column.slope;
    drift += column.drift;
  }
  grid_.crew().sum(sums);
  outcome.rms = std::sqrt(square);
  outcome.speed = slope > 1e-26 ? drift / slope : 0;
}

StepOutcome ImplicitSolver::solve(SharedWork pose, MeanFilm& mean, double dt, const StepScale& scale,
                                  double tolerance) {
  mean.anderson.restart(2 * length_);
  StepOutcome outcome{.narrow = grid_.nz() < basis_.grid().nz()};
  Preconditioner kind = Preconditioner::flat;
  double round_began = 0;
  while (!outcome.converged) {
    const bool first = outcome.residuals++ == 0;
    outcome.range = residual_.evaluate([&](int column, int worker) {
      first ? pose(column) : mean.anderson.mix(column, as_packs(mean.share[column]));
      return expand_column(column, worker, mean);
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
  return outcome;
}

}  // namespace stillfilm
