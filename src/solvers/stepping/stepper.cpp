#include "solvers/stepping/stepper.hpp"

#include <numeric>

namespace stillfilm {
namespace {

// A narrow grid's tail, over the accuracy. What that grid drops is about the square of the tail.
constexpr double narrow_tail = 3;
// The nonlinear answer to steering, over the iteration's tolerance, that may wait for the next step.
constexpr double farthest_steer = 20;
// Below this thickness viscosity is so far from the flat film's that a slope in the remainder is unstable.
constexpr double thin_film = 0.35;

std::vector<Forcing*> those_that(bool (Forcing::*test)() const, std::vector<Forcing*> terms) {
  std::erase_if(terms, [&](const Forcing* term) { return !(term->*test)(); });
  return terms;
}

Eigenbasis basis_of(const Plant& plant, bool invertible) {
  const auto model = plant.linear();
  const auto equations =
      kind_of(plant.model).equations(plant.film, plant.grid.with_points(3, 1), plant.ny, 1);
  std::vector<double> scales(model->states());
  for (int i = 0; i < model->states(); ++i) scales[i] = equations->scale(i);
  return {*model, plant.grid, scales, invertible};
}

// A narrow grid must hold the products of any waves that grow. With a multiple of 4 it holds whole Packs.
std::deque<ImplicitSolver> solvers_of(const Plant& plant, const Eigenbasis& basis,
                                      const std::vector<Forcing*>& terms) {
  std::deque<ImplicitSolver> solvers;
  solvers.emplace_back(plant, basis, terms);
  for (int nz = plant.grid.nz(); nz >= 24 && terms.empty();) {
    nz = static_cast<int>(round_up(nz / 2, 4));
    if (nz < 4 * basis.widest_growth() + 2) break;
    solvers.emplace_back(
        Plant{plant.model, plant.film, plant.grid.with_points(plant.grid.nx(), nz), plant.ny}, basis, terms);
  }
  return solvers;
}

}  // namespace

Stepper::Stepper(const Plant& plant, std::vector<Forcing*> terms, const Settings& settings)
    : grid_(plant.grid),
      layout_(plant.layout()),
      settings_(settings),
      terms_(std::move(terms)),
      basis_(basis_of(plant, std::ranges::any_of(terms_, &Forcing::damps))),
      solvers_(solvers_of(plant, basis_, those_that(&Forcing::has_source, terms_))),
      damping_(basis_, residual().team(), those_that(&Forcing::damps, terms_)),
      blowing_(grid_),
      propagator_(basis_, blowing_),
      remainders_(basis_, blowing_),
      control_(settings.accuracy, settings.residence),
      film_(basis_, residual(), layout_.states()),
      mean_(basis_),
      trial_(film_),
      answer_(film_),
      powers_(grid_.max_m() + 1) {}

// Two matrices for each pair of modes, and some forty arrays.
double Stepper::memory(const Plant& plant) {
  const double states = plant.layout().states();
  return plant.grid.field_size() * states * (states + 36) * sizeof(double);
}

void Stepper::start_from(const ModeArray& film) {
  film_.edit() = basis_.coordinates_of(film);
  blowing_.restart(film.get(layout_.find("f")));
  remainders_.restart();
  control_.restart();
  range_ = {};
}

void Stepper::set_film(const Spectrum& h, const Spectrum& q, const std::vector<Spectrum>& unknowns) {
  ModeArray film(grid_, layout_.components());
  equations().set_film(h, q, film);
  for (int i = 0; i < std::ssize(unknowns); ++i) {
    Spectrum sum = film.get(i);
    std::ranges::transform(sum, unknowns[i], sum.begin(), std::plus{});
    film.set(i, sum);
  }
  start_from(film);
}

void Stepper::unknown(int component, const Spectrum& f, Spectrum& y) const {
  basis_.expand(component, film_.waves(), residual().team(), y);
  basis_.add_jump(component, f, y);
}

// The modes beyond a narrow grid still advance, but linearly. So it serves while the film is smooth across
// the slope, and again once the film is nearly flat, unless a plate would amplify what is dropped.
ImplicitSolver& Stepper::narrowest_solver() {
  if (solvers_.size() == 1) return solvers_.front();
  std::ranges::fill(powers_, 0);
  const Spectrum& h = film_.height();
  const int nz = grid_.nz();
  for (int n = 0; n <= grid_.max_n(); ++n) {
    for (int slot = 0, i = n * nz; slot < nz; ++slot, ++i) {
      powers_[std::min({slot, nz - slot, grid_.max_m()})] +=
          2 * (squared(h[i]) + squared(blowing_.during()[0][i]) + squared(blowing_.before()[i]));
    }
  }
  const double whole = std::accumulate(powers_.begin(), powers_.end(), 0.0);
  const double allowed =
      std::pow(narrow_tail * settings_.accuracy, 2) * std::max(whole, grid_.open() ? 0 : 0.04);
  const auto fits = [&](const ImplicitSolver& solver) {
    const int smooth = solver.residual().grid().max_m() / 2;
    return std::accumulate(powers_.begin() + smooth + 1, powers_.end(), 0.0) <= allowed;
  };
  return *std::find_if(solvers_.rbegin(), solvers_.rend() - 1, fits);
}

void Stepper::begin(double time, double dt) {
  // Equal steps differ by the round-off of the time, which is not worth new φ functions.
  const double last = remainders_.last_step();
  dt_ = std::abs(dt - last) < 1e-15 * std::abs(time) + 1e-14 * dt ? last : dt;
  blowing_.begin(time, dt_, terms_);
  propagator_.begin(remainders_.begin(dt_, 1 + range_.low < thin_film));
  solver_ = &narrowest_solver();
  guessed_ = answered_ = steered_ = false;
}

void Stepper::pose_column(int n) {
  if (!guessed_) remainders_.guess_column(n, Folding::packs(solver_->residual().grid()));
  propagator_.pose_column(n, film_.waves()[n], remainders_.current(n), remainders_.earlier(n), mean_);
}

void Stepper::finish_column(int n, Columns& end) {
  propagator_.finish_column(n, film_.waves()[n], remainders_.earlier(n), mean_, remainders_.current(n),
                            end[n]);
}

bool Stepper::foresee() {
  if (range_.high - range_.low < 0.2) return false;
  Columns& end = trial_.edit();
  for_columns([&](int n) {
    pose_column(n);
    finish_column(n, end);
  });
  return guessed_ = true;
}

StepOutcome Stepper::solve() {
  if (std::exchange(steered_, false)) blowing_.follow();
  for_columns([&](int n) { pose_column(n); });
  guessed_ = true;
  outcome_ = solver_->solve(mean_, dt_, std::min(settings_.tolerance, control_.tolerance(step())));
  Columns& end = trial_.edit();
  for_columns([&](int n) { finish_column(n, end); });
  return outcome_;
}

void Stepper::steer(const Spectrum& f) {
  blowing_.steer(f);
  if (!std::exchange(answered_, true)) {
    Columns& answer = answer_.edit();
    for_columns([&](int n) { propagator_.answer_column(n, answer[n]); });
  }
  trial_.suppose(answer_, blowing_.change());
  steered_ = true;
}

bool Stepper::steered_far() const {
  const double unevenness = std::min(1.0, outcome_.range.high - outcome_.range.low);
  return (dt_ + 0.2) * unevenness * std::sqrt(grid_.mean_product(blowing_.change(), blowing_.change())) >
         farthest_steer * control_.tolerance(step()) * outcome_.rms;
}

// How fast large waves trade their power between modes. A steady wave does not, and a chaotic film does.
double Stepper::unrest() {
  const double height = outcome_.range.high - outcome_.range.low;
  if (height < 0.1) return 0;
  const Spectrum &start = film_.height(), &end = trial_.height();
  double before = 0, after = 0, both = 0;
  for (std::size_t i = 0; i < end.size(); ++i) {
    before += squared(start[i]);
    after += squared(end[i]);
    both += std::sqrt(squared(start[i]) * squared(end[i]));
  }
  return std::min(1.0, height) * std::sqrt(std::max(0.0, 1 - both * both / (before * after + 1e-300))) / dt_;
}

bool Stepper::accept() {
  const Allowance allowance = control_.allowance(step());
  if (steered_) blowing_.follow();
  Columns& end = trial_.edit();
  for_columns([&](int n) {
    if (steered_) propagator_.steer_column(n, answer_.waves()[n], end[n]);
    remainders_.judge_column(n, mean_, allowance, outcome_.speed);
  });
  const double leftover = outcome_.leftover * std::min(1.0, settings_.tolerance / control_.tolerance(step()));
  if (!control_.accepts(step(), {remainders_.weighted_error(), leftover, outcome_.rms, unrest()}))
    return false;
  injected_ += blowing_.volume();
  range_ = outcome_.range;
  remainders_.accept(outcome_.speed);
  blowing_.accept(propagator_.step().speed);
  damping_.apply(dt_, trial_.edit());
  std::swap(film_, trial_);
  return true;
}

}  // namespace stillfilm
