#include "solvers/stepping/implicit_solver.hpp"

#include <algorithm>

#include "core/threads.hpp"

namespace stillfilm {
namespace {

constexpr int anderson_depth = 8;
constexpr int most_residuals = 60;
// Above this ratio of thickest to thinnest, weighting by height saves more than it costs.
constexpr double uneven_film = 2.4;
// Corrections smaller than this are the round-off of the flat film's own terms.
constexpr double round_off = 1e-14;

// Each worker needs enough of a pass to outweigh the microsecond that starting it takes.
int useful_workers(const FourierGrid& grid, int states) {
  const int by_work = static_cast<int>(std::min(1.0 * grid.field_size() * states / 1000, 1e6));
  return std::max(1, std::min({thread_count(), grid.nz(), by_work}));
}

AlignedVector<Pack> norm_scales(const Equations& equations, int states, int packs) {
  AlignedVector<Pack> scales;
  for (int i = 0; i < states; ++i) scales.insert(scales.end(), packs, broadcast(equations.scale(i)));
  return scales;
}

}  // namespace

ImplicitSolver::ImplicitSolver(const FourierGrid& grid, const LinearModel& model,
                               const EquationsFactory& make, double tolerance)
    : grid_(grid),
      states_(model.states()),
      tolerance_(tolerance),
      team_(useful_workers(grid, states_)),
      equations_(make(team_.workers())),
      preconditioner_(model, grid, team_.workers()),
      anderson_(anderson_depth, column_count(grid),
                norm_scales(*equations_, states_, packs_per_column(grid))),
      past_(grid, states_ + 1),
      workers_(team_.workers(), {AlignedVector<Pack>(states_ * packs_per_column(grid))}) {
  if (equations_->viscous_ratio(1, 1)) weighting_.emplace(grid, states_, team_.workers());
}

// Builds for the alpha of equal steps, rounded to 7 bits so that nearly equal steps share it. It is a
// function of dt alone, or a resumed run would iterate differently.
double ImplicitSolver::prepare_preconditioner(double dt) {
  int exponent = 0;
  const double fraction = std::frexp(1.5 / dt, &exponent);
  const double alpha = std::ldexp(std::round(fraction * 128) / 128, exponent);
  if (alpha != preconditioner_alpha_) {
    team_.for_each(column_count(grid_),
                   [&](int n, int worker) { preconditioner_.build_column(n, worker, alpha); });
    if (weighting_) weighting_->prepare(*equations_, alpha);
    preconditioner_alpha_ = alpha;
  }
  return alpha;
}

HeightRange ImplicitSolver::evaluate_rows(const ImplicitStep& step, bool fresh) {
  for (Worker& worker : workers_) worker.range = {};
  team_.for_each(grid_.nz(), [&](int z, int worker) {
    workers_[worker].range.include(equations_->evaluate_row(z, worker, step, fresh));
  });
  HeightRange range;
  for (const Worker& worker : workers_) range.include(worker.range);
  return range;
}

void ImplicitSolver::correct(const ImplicitStep& step, bool weighted) {
  if (weighted) {
    team_.for_each(column_count(grid_), [&](int n, int worker) {
      Pack* residual = workers_[worker].correction.data();
      equations_->residual_column(n, worker, step, residual);
      weighting_->send_column(n, worker, step.next.column(n), residual);
    });
    team_.for_each(grid_.nz(), [&](int z, int worker) { weighting_->weigh_row(z, worker); });
  }
  team_.for_each(column_count(grid_), [&](int n, int worker) {
    Pack* correction = workers_[worker].correction.data();
    if (weighted) {
      weighting_->receive_column(n, worker, correction);
    } else {
      equations_->residual_column(n, worker, step, correction);
    }
    preconditioner_.apply_column(n, worker, correction);
    anderson_.record(n, step.next.column(n), correction);
  });
  anderson_.combine();
}

StepOutcome ImplicitSolver::solve(const History& history, double dt, const Spectrum& f, ModeArray& next) {
  const ImplicitStep step{history.difference(dt).alpha, past_, next};
  const double mismatch = std::abs(step.alpha / prepare_preconditioner(dt) - 1);
  const int columns = column_count(grid_);
  anderson_.restart();

  StepOutcome outcome;
  bool weighted = false;
  while (!outcome.converged) {
    const bool fresh = outcome.residuals++ == 0;
    team_.for_each(columns, [&](int n, int worker) {
      if (fresh) {
        history.predict_column(n, dt, next, past_);
        std::copy_n(&f[n * grid_.nz()], grid_.nz(), next.modes(n, states_));
      } else {
        anderson_.mix(n, next.column(n));
      }
      equations_->send_column(n, worker, step, fresh);
    });
    outcome.range = evaluate_rows(step, fresh);
    if (fresh) weighted = weighting_ && 1 + outcome.range.high > uneven_film * (1 + outcome.range.low);
    correct(step, weighted);

    // J is exact on the flat film, so near it a correction leaves only a small part of itself as error.
    const double size = anderson_.iterate_norm();
    const double departure = std::max({size, -outcome.range.low, outcome.range.high});
    const double error = anderson_.correction_norm() * std::min(1.0, 10 * departure + 2 * mismatch + 1e-5);
    if (!std::isfinite(error + size) || outcome.range.low <= -1) return outcome;
    outcome.converged = error <= tolerance_ * size + round_off;
    if (!outcome.converged && outcome.residuals == most_residuals) return outcome;
  }
  team_.for_each(columns, [&](int n, int /*worker*/) { anderson_.mix(n, next.column(n)); });

  // The mean of the mass equation is linear, so it is solved exactly.
  next.modes(0, 0)[0] = (f[0] - past_.modes(0, 0)[0]) / step.alpha;
  next.make_real();
  return outcome;
}

}  // namespace stillfilm
