#include "solvers/stepping/stepper.hpp"

namespace stillfilm {
namespace {

// Extrapolating much further than the last step would magnify its errors.
constexpr double largest_step_ratio = 4;
// Long enough for the solver, and too short for anything but the jump to show.
constexpr double instant = 1e-9;

}  // namespace

Stepper::Stepper(const Plant& plant, std::vector<Forcing*> terms, const Settings& settings)
    : grid_(plant.grid),
      residual_(plant, std::move(terms)),
      solver_(residual_, settings.tolerance),
      history_(grid_, layout().components()),
      observer_(grid_, residual_.linearisation(), history_, residual_.equations()),
      next_(history_.level(0)) {
  if (settings.often_free && NarrowSolver::suits(grid_)) narrow_solver_.emplace(plant, settings.tolerance);
}

// The preconditioner's blocks, and some thirty arrays.
double Stepper::memory(const Plant& plant) {
  const double states = plant.layout().states();
  return plant.grid.field_size() * states * (states * sizeof(float) + 30 * sizeof(double));
}

void Stepper::set_film(const Spectrum& h, const Spectrum& q) {
  history_.restart();
  residual_.equations().set_film(h, q, history_.level(0));
  history_.level(0).clear(layout().find("f"));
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

StepOutcome Stepper::attempt(double time, double dt) {
  if (step_ratio(dt) == 0) history_.restart();
  next_dt_ = dt;
  const StepOutcome narrow = narrow_solver_ && !residual_.forced(time)
                                 ? narrow_solver_->solve(history_, time, dt, next_)
                                 : StepOutcome{};
  if (narrow.converged) return narrow;
  StepOutcome outcome = solver_.solve(history_, time, dt, next_);
  outcome.residuals += narrow.residuals;
  return outcome;
}

void Stepper::accept() {
  const BackwardDifference rate = history_.difference(next_dt_);
  const double mean_f = next_.modes(0, layout().find("f"))[0].real();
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

StepOutcome Stepper::jump(double time) {
  history_.restart();
  const StepOutcome outcome = solver_.solve(history_, time, instant, next_);
  if (!outcome.converged) return outcome;
  for (int n = 0; n <= grid_.max_n(); ++n) std::copy_n(film().modes(n, 0), grid_.nz(), next_.modes(n, 0));
  std::swap(next_, history_.level(0));
  return outcome;
}

}  // namespace stillfilm
