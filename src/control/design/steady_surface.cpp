#include "control/design/steady_surface.hpp"

#include <algorithm>
#include <cmath>

#include "linalg/newton/newton.hpp"
#include "physics/linear_model.hpp"
#include "solvers/residual.hpp"

namespace stillfilm {
namespace {

/// The price of the mean square of the wall's smooth blowing, beside that of the error. It only keeps the
/// jets from patterns that move the surface by less than a hundredth of their speed.
constexpr double least_price = 1e-4;

/// The vector holds the spectra of the unknowns, and then the amplitudes, as a mean speed of the wall.
class SteadyProblem {
 public:
  explicit SteadyProblem(const Rig& rig)
      : grid_(rig.plant.grid),
        states_(rig.plant.layout().states()),
        modes_(grid_.spectrum_size()),
        count_(std::ssize(rig.jets)),
        residual_(rig.plant),
        tangent_(rig.plant),
        jets_(grid_, rig.jets, rig.jet_size),
        points_(grid_, rig.jets),
        inverses_(modes_, ComplexMatrix::Zero(states_, states_)),
        responses_(ComplexMatrix::Zero(modes_, states_)),
        reach_(modes_),
        gram_(Matrix::Identity(count_, count_)),
        y_(grid_, rig.plant.layout().components()),
        at_rest_(y_),
        result_(grid_, states_) {
    const auto model = rig.plant.linear();
    const JetShape shape(grid_, rig.jet_size);
    for (const Mode mode : grid_.modes()) {
      const int i = grid_.index(mode);
      ModePencil pencil = model->pencil(grid_.k(mode.n), grid_.l(mode.m));
      // Any mean thickness is steady, so its equation gives way to that of the target.
      if (i == 0) pencil.stiffness(0, 0) = 1;
      inverses_[i] = inverse(pencil.stiffness);
      if (i > 0) responses_.row(i) = -inverses_[i].lazyProduct(pencil.input.col(0)).transpose();
      reach_[i] = responses_(i, 0) * shape(mode);
    }
    Spectrum spread(modes_);
    for (long j = 0; j < count_; ++j) {
      const std::span column(&gram_(0, j), count_);
      points_.spread(column, spread);
      for (int i = 0; i < modes_; ++i) spread[i] *= squared(reach_[i]);
      points_.sample(spread, column);
    }
  }

  void set_price(double price) {
    Matrix bordered = Matrix::Ones(count_ + 1, count_ + 1);
    bordered.topLeftCorner(count_, count_) = gram_;
    bordered.diagonal().array() += price * count_ / std::pow(grid_.area(), 2);
    bordered(count_, count_) = 0;
    normal_.emplace(std::move(bordered));
  }

  Vector flat() const { return Vector::Zero(2L * modes_ * states_ + count_); }

  /// The film that answers the nonlinear terms of `x` linearly, under the best amplitudes for that.
  Vector improved(const Vector& x, const Spectrum& target) {
    const Spectrum& f = set_film(x);
    return residual_({y_, at_rest_}, result_) ? answer(x, f, target) : Vector::Constant(x.size(), NAN);
  }

  /// improved(x) − x. The target must outlive it.
  SmoothFunction change(const Spectrum& target) {
    return {[&](const Vector& x) -> Vector { return improved(x, target) - x; },
            [this](const Vector& x) -> VectorFunction {
              set_film(x);
              tangent_.take_at({y_, at_rest_});
              return [this, none = Spectrum(modes_)](const Vector& direction) -> Vector {
                const Spectrum& f = set_film(direction);
                tangent_({y_, at_rest_}, result_);
                return answer(direction, f, none) - direction;
              };
            }};
  }

  SteadySurface surface_of(const Vector& x) const {
    SteadySurface surface;
    const auto* modes = reinterpret_cast<const Complex*>(x.data());
    for (long s = 0; s < states_; ++s)
      surface.unknowns.emplace_back(modes + s * modes_, modes + (s + 1) * modes_);
    for (const double speed : x.tail(count_)) surface.amplitudes.push_back(speed / speed_of_unit());
    return surface;
  }

  double largest_amplitude(const Vector& x) const {
    return x.tail(count_).cwiseAbs().maxCoeff() / speed_of_unit();
  }

 private:
  double speed_of_unit() const { return std::sqrt(count_) / grid_.area(); }

  /// Returns the jets' f, until they next spread.
  const Spectrum& set_film(const Vector& x) {
    const SteadySurface now = surface_of(x);
    for (int s = 0; s < states_; ++s) y_.set(s, now.unknowns[s]);
    const Spectrum& f = jets_.spread(now.amplitudes);
    y_.set(states_, f);
    return f;
  }

  /// It is linear in its arguments and the residual together.
  Vector answer(const Vector& x, const Spectrum& f, const Spectrum& target) {
    Vector next = x;
    auto film = ComplexMatrix::Map(reinterpret_cast<Complex*>(next.data()), modes_, states_);
    ComplexVector error(states_);
    Spectrum wanted(modes_);
    for (int i = 0; i < modes_; ++i) {
      for (int s = 0; s < states_; ++s) error[s] = result_.modes(i / grid_.nz(), s)[i % grid_.nz()];
      if (i == 0) error[0] = target[0] - film(0, 0);
      film.row(i) += inverses_[i].lazyProduct(error).transpose() - f[i] * responses_.row(i);
      wanted[i] = std::conj(reach_[i]) * (target[i] - film(i, 0));
    }
    Vector a = Vector::Zero(count_ + 1);
    points_.sample(wanted, {a.data(), std::size_t(count_)});
    a = normal_.value().solve(a);
    film += ComplexVector::Map(jets_.spread({a.data(), std::size_t(count_)}).data(), modes_).asDiagonal() *
            responses_;
    next.tail(count_) = a.head(count_) * speed_of_unit();
    return next;
  }

  FourierGrid grid_;
  int states_, modes_;
  long count_;
  Residual residual_;
  Tangent tangent_;
  Jets jets_;
  PointSeries points_;
  std::vector<ComplexMatrix> inverses_;  // Of each mode's stiffness.
  ComplexMatrix responses_;              // Of the unknowns to f.
  Spectrum reach_;                       // Of h to a jet.
  Matrix gram_;
  std::optional<Lu<double>> normal_;
  ModeArray y_, at_rest_, result_;
};

/// Grows the target from the flat film, in as few stages as Newton's method allows. Returns the share
/// reached.
double grow_towards(SteadyProblem& problem, const Spectrum& target, Vector& x, const Monitor& monitor) {
  double share = 0;
  x = problem.flat();
  for (double stride = 1; share < 1 && stride > 0.05;) {
    monitor.progress("finding the steady surface", share);
    const double next = std::min(1.0, share + stride);
    Spectrum aim = target;
    for (Complex& c : aim) c *= next;
    Vector trial = share > 0 ? Vector(x * next / share) : problem.improved(x, aim);
    if (newton_krylov(problem.change(aim), trial,
                      {.tolerance = 1e-9 * trial.norm() + 1e-13, .most_evaluations = 400}, monitor)) {
      x = std::move(trial);
      share = next;
    } else {
      stride /= 2;
    }
  }
  monitor.progress("finding the steady surface", 1);
  return share;
}

}  // namespace

SteadySurface nearest_steady_surface(const Rig& rig, const Monitor& monitor) {
  SteadyProblem problem(rig);
  const Spectrum& target = rig.objective.target;
  const double allowed = steady_share_of_limit * rig.limit.value_or(HUGE_VAL);
  double price = least_price, nonlinear_factor = 1, share = 0;
  const auto linear_peak = [&] {
    problem.set_price(price);
    return problem.largest_amplitude(problem.improved(problem.flat(), target));
  };
  Vector x;
  do {
    while (nonlinear_factor * linear_peak() > allowed) price *= 1.25;
    share = grow_towards(problem, target, x, monitor);
    nonlinear_factor = 1.01 * problem.largest_amplitude(x) / linear_peak();
  } while (problem.largest_amplitude(x) > allowed);
  SteadySurface surface = problem.surface_of(x);
  surface.share = share;
  surface.limited = price > least_price;
  return surface;
}

}  // namespace stillfilm
