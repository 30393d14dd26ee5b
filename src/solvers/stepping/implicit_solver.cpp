#include "solvers/stepping/implicit_solver.hpp"

#include <algorithm>

namespace stillfilm {
namespace {

constexpr int anderson_depth = 8;
constexpr int most_residuals = 60;
// Above this ratio of thickest to thinnest, weighting by height saves more than it costs.
constexpr double uneven_film = 2.4;
// Corrections smaller than this are the round-off of the flat film's own terms.
constexpr double round_off = 1e-14;

AlignedVector<Pack> norm_scales(const Residual& residual) {
  AlignedVector<Pack> scales;
  for (int i = 0; i < residual.linearisation().states(); ++i) {
    scales.insert(scales.end(), packs_per_column(residual.grid()), broadcast(residual.equations().scale(i)));
  }
  return scales;
}

}  // namespace

ImplicitSolver::ImplicitSolver(Residual& residual, double tolerance)
    : residual_(residual),
      grid_(residual.grid()),
      team_(residual.team()),
      tolerance_(tolerance),
      preconditioner_(residual.linearisation(), grid_, team_.workers()),
      anderson_(anderson_depth, column_count(grid_), norm_scales(residual)),
      past_(grid_, residual.linearisation().layout().components()),
      corrections_(team_.workers(), AlignedVector<Pack>(past_.components() * past_.packs())) {
  if (residual.equations().viscous_ratio(1, 1))
    weighting_.emplace(grid_, residual.linearisation().states(), team_.workers());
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
    if (weighting_) weighting_->prepare(residual_.equations(), alpha);
    preconditioner_alpha_ = alpha;
  }
  return alpha;
}

void ImplicitSolver::correct(const Instant& step, bool weighted) {
  if (weighted) {
    team_.for_each(column_count(grid_), [&](int n, int worker) {
      Pack* residual = corrections_[worker].data();
      residual_.column(n, worker, step, residual);
      weighting_->send_column(n, worker, step.next.column(n), residual);
    });
    team_.for_each(grid_.nz(), [&](int z, int worker) { weighting_->weigh_row(z, worker); });
  }
  team_.for_each(column_count(grid_), [&](int n, int worker) {
    Pack* correction = corrections_[worker].data();
    if (weighted) {
      weighting_->receive_column(n, worker, correction);
    } else {
      residual_.column(n, worker, step, correction);
    }
    preconditioner_.apply_column(n, worker, correction);
    anderson_.record(n, step.next.column(n), correction);
  });
  anderson_.combine();
}

StepOutcome ImplicitSolver::solve(const History& history, double time, double dt, ModeArray& next) {
  const Instant step{time, history.difference(dt).alpha, past_, next};
  const double mismatch = std::abs(step.alpha / prepare_preconditioner(dt) - 1);
  const int columns = column_count(grid_);
  team_.for_each(columns, [&](int n, int /*worker*/) { history.predict_column(n, dt, next, past_); });
  residual_.force(step);
  anderson_.restart();

  StepOutcome outcome;
  bool weighted = false;
  while (!outcome.converged) {
    const bool fresh = outcome.residuals++ == 0;
    outcome.range = residual_.evaluate(step, [&](int n) {
      if (!fresh) anderson_.mix(n, next.column(n));
    });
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

  next.modes(0, 0)[0] = residual_.balanced_mean_height();
  next.make_real();
  return outcome;
}

}  // namespace stillfilm
