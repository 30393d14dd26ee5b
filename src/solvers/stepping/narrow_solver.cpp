#include "solvers/stepping/narrow_solver.hpp"

#include <algorithm>

namespace stillfilm {

NarrowSolver::NarrowSolver(const Plant& plant, double tolerance)
    : whole_nz_(plant.grid.nz()),
      grid_(plant.grid.with_points(plant.grid.nx(), whole_nz_ / 2)),
      tolerance_(tolerance),
      residual_({plant.model, plant.film, grid_, plant.ny}),
      solver_(residual_, tolerance),
      history_(grid_, plant.layout().components()),
      next_(history_.level(0)),
      energies_(column_count(grid_)) {}

bool NarrowSolver::fits(const ModeArray& film, int nz) {
  const int last_smooth = grid_.max_m() / 2;
  const auto energy = [](const Complex* first, const Complex* last) {
    double sum = 0;
    for (; first != last; ++first) sum += first->real() * first->real() + first->imag() * first->imag();
    return sum;
  };
  residual_.team().for_each(column_count(grid_), [&](int n, int /*worker*/) {
    double smooth = 0, tail = 0;
    for (int i = 0; i < residual_.linearisation().states(); ++i) {
      const Complex* modes = film.modes(n, i);
      const double weight = std::pow(residual_.equations().scale(i), 2);
      smooth +=
          weight * (energy(modes, modes + last_smooth + 1) + energy(modes + nz - last_smooth, modes + nz));
      tail += weight * energy(modes + last_smooth + 1, modes + nz - last_smooth);
    }
    energies_[n] = {smooth + tail, tail};
  });
  double whole = 0, tail = 0;
  for (const auto& [column, its_tail] : energies_) {
    whole += column;
    tail += its_tail;
  }
  return tail <= tolerance_ * tolerance_ * whole;
}

// Copies the modes of the narrow grid, and clears any others.
void NarrowSolver::copy_column(int n, const ModeArray& from, int from_nz, ModeArray& to, int to_nz) const {
  const int max_m = grid_.max_m();
  for (int i = 0; i < from.components(); ++i) {
    const Complex* source = from.modes(n, i);
    Complex* target = to.modes(n, i);
    std::copy_n(source, max_m + 1, target);
    std::fill(target + max_m + 1, target + to_nz - max_m, 0);
    std::copy_n(source + from_nz - max_m, max_m, target + to_nz - max_m);
  }
}

StepOutcome NarrowSolver::solve(const History& history, double time, double dt, ModeArray& next) {
  if (!fits(history.level(0), whole_nz_)) return {};
  history_.set_steps(history.steps());
  residual_.team().for_each(column_count(grid_), [&](int n, int /*worker*/) {
    for (int i = 0; i < history.known(); ++i) {
      copy_column(n, history.level(i), whole_nz_, history_.level(i), grid_.nz());
    }
  });
  StepOutcome outcome = solver_.solve(history_, time, dt, next_);
  outcome.narrow = outcome.converged = outcome.converged && fits(next_, grid_.nz());
  if (!outcome.converged) return outcome;
  residual_.team().for_each(column_count(grid_), [&](int n, int /*worker*/) {
    copy_column(n, next_, grid_.nz(), next, whole_nz_);
  });
  return outcome;
}

}  // namespace stillfilm
