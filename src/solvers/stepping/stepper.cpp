#include "solvers/stepping/stepper.hpp"

#include <array>
#include <numeric>
#include <stdexcept>

namespace stillfilm {
namespace {

// A narrow grid's tail, over the accuracy. What that grid drops is about the square of the tail.
constexpr double narrow_tail = 3;
// The nonlinear answer to steering, over the iteration's tolerance, that may wait for the next step.
constexpr double farthest_steer = 20;
// Below this thickness viscosity is so far from the flat film's that a slope in the remainder is unstable.
constexpr double thin_film = 0.35;
// The share of the modes along x that a steep film leaves undamped.
constexpr double undamped_modes = 0.7;
// How far a step may be from its scale: in the logarithm of its length, and in the speed of its frame.
constexpr double farthest_scale = 0.6, farthest_speed = 0.3;

std::vector<Forcing*> those_that(bool (Forcing::*test)() const, std::vector<Forcing*> terms) {
  std::erase_if(terms, [&](const Forcing* term) { return !(term->*test)(); });
  return terms;
}

std::vector<InputSignal> signals_of(const Plant& plant, const Team& team,
                                    const std::vector<Forcing*>& terms) {
  std::vector<InputSignal> signals;
  std::size_t taken = 0;
  for (const Input& input : plant.inputs) {
    std::vector<Forcing*> own = terms;
    std::erase_if(own, [&](const Forcing* term) {
      return term->input().empty() ? !signals.empty() : term->input() != input.name;
    });
    taken += own.size();
    signals.emplace_back(plant.grid, team, input.name, std::move(own));
  }
  if (taken != terms.size()) throw std::logic_error("a term drives an input that the plant lacks");
  return signals;
}

OutputFields outputs_of(const Plant& plant) {
  OutputFields outputs;
  for (int i = 1; i < output_count; ++i) outputs.emplace_back(plant.kernel(), Observable(i), plant.grid);
  return outputs;
}

// A narrow grid must hold the products of any waves that grow. A multiple of 4 is quick to transform.
std::deque<ImplicitSolver> solvers_of(const Plant& plant, const Eigenbasis& basis,
                                      const std::vector<Forcing*>& terms) {
  std::deque<ImplicitSolver> solvers;
  solvers.emplace_back(plant, basis, terms);
  for (int nz = plant.grid.nz(); nz >= 24 && terms.empty();) {
    nz = static_cast<int>(round_up(nz / 2, 4));
    if (nz < 4 * basis.widest_growth() + 2) break;
    solvers.emplace_back(plant.on(plant.grid.with_points(plant.grid.nx(), nz)), basis, terms);
  }
  return solvers;
}

}  // namespace

Stepper::Stepper(const Plant& plant, std::vector<Forcing*> terms, const Settings& settings)
    : plant_(plant),
      grid_(plant.grid),
      layout_(plant.layout()),
      settings_(settings),
      terms_(std::move(terms)),
      basis_(*plant.linear(), grid_, std::ranges::any_of(terms_, &Forcing::damps)),
      solvers_(solvers_of(plant, basis_, those_that(&Forcing::has_source, terms_))),
      damping_(basis_, residual().team(), those_that(&Forcing::damps, terms_)),
      inputs_(signals_of(plant, residual().team(), terms_)),
      propagator_(basis_, inputs_),
      remainders_(basis_, inputs_),
      control_(settings.accuracy, settings.residence),
      outputs_(outputs_of(plant)),
      film_(basis_, residual().team(), outputs_, layout_),
      mean_(basis_, layout_.input_count()),
      trial_(basis_, residual().team(), outputs_, layout_),
      powers_(grid_.max_m() + 1) {
  for (std::size_t i = 0; i < inputs_.size(); ++i)
    steering_.push_back({{basis_, residual().team(), outputs_, layout_}});
}

// A matrix and a half for each pair of modes, and some twenty arrays.
double Stepper::memory(const Plant& plant) {
  const double states = plant.layout().states();
  return plant.grid.field_size() * states * (0.75 * states + 20) * sizeof(double);
}

void Stepper::start_from(const ModeArray& film) {
  film_.edit() = basis_.coordinates_of(film);
  for (int i = layout_.states(); InputSignal & input : inputs_) input.restart(film.get(i++));
  remainders_.restart();
  control_.restart();
  range_ = {};
  scale_ = {};
}

ModeArray Stepper::parabolic(const Spectrum& h, const Spectrum& q) const {
  ModeArray film(grid_, layout_.components());
  film.set(0, h);
  for (int i = 1; i < layout_.states(); ++i) {
    Spectrum state = q;
    for (Complex& c : state) c *= layout_.of_state[i].of_flux;
    film.set(i, state);
  }
  return film;
}

void Stepper::set_film(const Spectrum& h, const Spectrum& q, const std::vector<Spectrum>& unknowns) {
  ModeArray film = parabolic(h, q);
  for (int i = 0; i < std::ssize(unknowns); ++i) {
    Spectrum sum = film.get(i);
    std::ranges::transform(sum, unknowns[i], sum.begin(), std::plus{});
    film.set(i, sum);
  }
  start_from(film);
}

// The modes beyond a narrow grid still advance, but linearly. So it serves while the film is smooth across
// the slope, and again once the film is nearly flat, unless a plate would amplify what is dropped.
ImplicitSolver& Stepper::narrowest_solver() {
  if (solvers_.size() == 1) return solvers_.front();
  std::ranges::fill(powers_, 0);
  const Spectrum& h = film_.height();
  const int nz = grid_.nz();
  vectorised([&] {
    for (int slot = 0; slot < nz; ++slot) {
      double power = 0;
      for (int n = 0, count = grid_.own_n().count; n < count; ++n) power += squared(h[n * nz + slot]);
      for (const InputSignal& input : inputs_) {
        Pack own = {};
        for (int column = 0; column < column_count(grid_) && input.acts(); ++column)
          own += squared(input.during(column)[0][slot]) + squared(input.before(column)[slot]);
        power += sum(own);
      }
      powers_[std::min({slot, nz - slot, grid_.max_m()})] += 2 * power;
    }
  });
  grid_.crew().sum(powers_);
  const double whole = std::accumulate(powers_.begin(), powers_.end(), 0.0);
  const double allowed =
      std::pow(narrow_tail * settings_.accuracy, 2) * std::max(whole, std::pow(settings_.least_waves, 2));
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
  for (InputSignal& input : inputs_) input.begin(time, dt_);
  propagator_.begin(remainders_.begin(dt_, 1 + range_.low < thin_film));
  const auto is_near = [&](double step) { return std::abs(std::log(step / scale_.dt)) < farthest_scale; };
  const double speed = propagator_.step().speed;
  if (!(is_near(dt_) || is_near(control_.wanted())) || std::abs(speed - scale_.speed) > farthest_speed)
    scale_ = {dt_, speed};
  solver_ = &narrowest_solver();
  guessed_ = false;
  for (Steering& steering : steering_) steering.answered = steering.waits = false;
}

void Stepper::guess_column(int column) {
  if (!guessed_) remainders_.guess_column(column, Folding::pairs(solver_->residual().grid()));
  propagator_.prepare_column(column);
}

void Stepper::finish_column(int column, ComplexPack* end) {
  propagator_.finish_column(column, film_.waves()[column], remainders_.current(column),
                            remainders_.earlier(column), end);
}

bool Stepper::foresee() {
  if (range_.high - range_.low < 0.2) return false;
  trial_.edit([&](int column, int /*worker*/, ComplexPack* end) {
    guess_column(column);
    finish_column(column, end);
  });
  return guessed_ = true;
}

StepOutcome Stepper::solve() {
  for (std::size_t i = 0; i < inputs_.size(); ++i) {
    if (std::exchange(steering_[i].waits, false)) inputs_[i].follow();
  }
  const auto pose = [&](int column) {
    guess_column(column);
    propagator_.pose_column(column, film_.waves()[column], remainders_.current(column),
                            remainders_.earlier(column), mean_);
  };
  outcome_ = solver_->solve(SharedWork(&pose), mean_, dt_, scale_,
                            std::min(settings_.tolerance, control_.tolerance(step())));
  guessed_ = true;
  const Allowance allowance = control_.allowance(step());
  trial_.edit([&](int column, int /*worker*/, ComplexPack* end) {
    if (outcome_.converged) mean_.settle(column);
    propagator_.read_remainder(column, mean_, remainders_.current(column));
    finish_column(column, end);
    remainders_.judge_column(column, mean_, allowance, outcome_.speed);
  });
  return outcome_;
}

void Stepper::steer(const Spectrum& f, int input) {
  inputs_.at(input).steer(f);
  Steering& steering = steering_[input];
  if (!std::exchange(steering.answered, true)) {
    steering.answer.edit([&](int column, int /*worker*/, ComplexPack* answer) {
      propagator_.answer_column(input, column, answer);
    });
  }
  trial_.suppose(input, steering.answer, inputs_[input].change());
  steering.waits = true;
}

bool Stepper::steered_far() const {
  const double unevenness = std::min(1.0, outcome_.range.high - outcome_.range.low);
  double square = 0;
  for (const InputSignal& input : inputs_) {
    if (input.steered()) square += grid_.mean_product(input.change(), input.change());
  }
  return (dt_ + step_rules::settling_time) * unevenness * std::sqrt(square) >
         farthest_steer * control_.tolerance(step()) * outcome_.rms;
}

// How fast large waves trade their power between modes. A steady wave does not, and a chaotic film does.
double Stepper::unrest() {
  const double height = outcome_.range.high - outcome_.range.low;
  if (height < 0.1) return 0;
  const Spectrum &start = film_.height(), &end = trial_.height();
  std::array<double, 3> sums = {};
  auto& [before, after, both] = sums;
  for (std::size_t i = 0; i < end.size(); ++i) {
    before += squared(start[i]);
    after += squared(end[i]);
    both += std::sqrt(squared(start[i]) * squared(end[i]));
  }
  grid_.crew().sum(sums);
  return std::min(1.0, height) * std::sqrt(std::max(0.0, 1 - both * both / (before * after + 1e-300))) / dt_;
}

// Steep waves pile energy up in the last modes along x, where it aliases and makes long steps unstable. So
// those modes lose it in the time that the flow takes to pass them, less what viscosity does already.
void Stepper::damp_shortest_waves() {
  const double steepness = std::min(1.0, (1 + range_.high) / (1 + range_.low) - very_uneven_film);
  if (steepness <= 0 || basis_.states() == 1) return;
  trial_.edit([&](int column, int /*worker*/, ComplexPack* waves) {
    if (first_n(grid_, column + 1) <= undamped_modes * grid_.max_n()) return;
    vectorised([&] {
      const Pack k = wavenumbers(grid_, column), rate = max(Pack{}, k - 4 * k * k / plant_.film.reynolds);
      const Pack beyond = max(Pack{}, (k / grid_.k(grid_.max_n()) - undamped_modes) / (1 - undamped_modes));
      const Pack kept = exp(-steepness * dt_ * rate * beyond * beyond);
      for (int i = 0; i < trial_.waves().length(); ++i) waves[i] = kept * waves[i];
    });
  });
}

bool Stepper::accept() {
  if (std::ranges::any_of(inputs_, &InputSignal::steered)) {
    const Allowance allowance = control_.allowance(step());
    for (std::size_t i = 0; i < inputs_.size(); ++i) {
      if (steering_[i].waits) inputs_[i].follow();
    }
    trial_.edit([&](int column, int /*worker*/, ComplexPack* end) {
      for (int i = 0; i < std::ssize(inputs_); ++i) {
        if (steering_[i].waits) propagator_.steer_column(i, column, steering_[i].answer.waves()[column], end);
      }
      remainders_.judge_law(column, mean_, allowance);
    });
  }
  const double leftover = outcome_.leftover * std::min(1.0, settings_.tolerance / control_.tolerance(step()));
  if (!control_.accepts(step(), {remainders_.weighted_error(), leftover, outcome_.rms, unrest()}))
    return false;
  injected_ += inputs_.front().volume();
  range_ = outcome_.range;
  remainders_.accept(outcome_.speed);
  for (InputSignal& input : inputs_) input.accept(propagator_.step().speed);
  damp_shortest_waves();
  damping_.apply(dt_, trial_);
  std::swap(film_, trial_);
  return true;
}

}  // namespace stillfilm
