#include "solvers/stepping/stepper.hpp"

#include "solvers/stepping/narrow_solver.hpp"

namespace stillfilm {
namespace {

// Extrapolating much further than the last step would magnify its errors.
constexpr double largest_step_ratio = 4;
// Long enough for the solver, and too short for anything but the jump to show.
constexpr double instant = 1e-9;

}  // namespace

Stepper::Stepper(const Case& c)
    : grid_(c),
      model_(make_linear_model(c.simulation.model, c.film, c.grid.ny)),
      solver_(
          grid_, *model_,
          [&](int workers) { return make_equations(c.simulation.model, c.film, grid_, c.grid.ny, workers); },
          c.simulation.tolerance),
      history_(grid_, model_->states() + 1),
      observer_(grid_, *model_, history_, solver_.equations()),
      next_(history_.level(0)),
      narrow_solver_(NarrowSolver::suits(c) ? std::make_unique<NarrowSolver>(c, *model_) : nullptr) {}

Stepper::~Stepper() = default;

void Stepper::set_film(const Spectrum& h, const Spectrum& q) {
  history_.restart();
  solver_.equations().set_film(h, q, history_.level(0));
  history_.level(0).set(model_->states(), Spectrum(grid_.spectrum_size()));
  history_.level(0).make_real();
}

double Stepper::step_ratio(double dt) const {
  const double ratio = history_.known() > 1 ? dt / history_.steps()[0] : 0;
  return ratio <= largest_step_ratio ? ratio : 0;
}

Observation& Stepper::observe(double ahead) {
  observer_.look(step_ratio(ahead) > 0 ? ahead : 0);
  return observer_;
}

StepOutcome Stepper::attempt(double dt, const Spectrum& f) {
  if (step_ratio(dt) == 0) history_.restart();
  next_dt_ = dt;
  const StepOutcome narrow = narrow_solver_ ? narrow_solver_->solve(history_, dt, f, next_) : StepOutcome{};
  if (narrow.converged) return narrow;
  StepOutcome outcome = solver_.solve(history_, dt, f, next_);
  outcome.residuals += narrow.residuals;
  return outcome;
}

void Stepper::accept() {
  const BackwardDifference rate = history_.difference(next_dt_);
  const double mean_f = next_.modes(0, model_->states())[0].real();
  injected_ = {(mean_f - rate.newest * injected_[0] - rate.older * injected_[1]) / rate.alpha, injected_[0]};
  history_.push(next_, next_dt_);
}

// A smooth h is much nearer to its extrapolation than to its last value.
bool Stepper::zigzags() {
  if (history_.known() < 3) return false;
  const Spectrum& expected = observer_.height();
  double surprise = 0, change = 0, size = 0;
  for (int n = 0; n <= grid_.max_n(); ++n) {
    const Complex* next = next_.modes(n, 0);
    const Complex* last = film().modes(n, 0);
    const Complex* guess = &expected[n * grid_.nz()];
    for (int m = 0; m < grid_.nz(); ++m) {
      surprise += std::norm(next[m] - guess[m]);
      change += std::norm(next[m] - last[m]);
      size += std::norm(next[m]);
    }
  }
  return surprise > change + 1e-6 * size + 1e-24;
}

StepOutcome Stepper::jump(const Spectrum& f) {
  history_.restart();
  const StepOutcome outcome = solver_.solve(history_, instant, f, next_);
  if (!outcome.converged) return outcome;
  for (int n = 0; n <= grid_.max_n(); ++n) std::copy_n(film().modes(n, 0), grid_.nz(), next_.modes(n, 0));
  std::swap(next_, history_.level(0));
  return outcome;
}

}  // namespace stillfilm
