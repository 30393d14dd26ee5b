#include "solvers/waves/wave_equations.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/waves/stencils.hpp"

namespace stillfilm {
namespace {

constexpr int most_dense_unknowns = 500;

}  // namespace

WaveEquations::WaveEquations(const TravellingWave& wave, std::optional<BranchParameter> varied)
    : plant_(wave.plant),
      crests_(wave.crests),
      varied_(varied),
      held_(wave.held),
      moving_(states_in_plane(plant_)),
      size_(moving_ * (2 * plant_.grid.max_n() + 1)),
      anchor_(Vector::Unit(size_, place(crests_))),
      y_(padded(plant_).grid, plant_.layout().components()),
      y_t_(y_),
      result_(padded(plant_).grid, plant_.layout().states()) {}

// The factors of the band, and two operators' stencils.
double WaveEquations::memory(const Plant& plant) {
  return 5.0 * Stencils::width * sizeof(double) * std::pow(states_in_plane(plant), 2) *
         points_against_aliasing(plant.grid);
}

template <class Use>
void WaveEquations::for_each_coefficient(const Use& use) const {
  for (int i = 0; i < moving_; ++i) use(i, -1, 0, i);
  for (int n = 1; n <= plant_.grid.max_n(); ++n) {
    for (int i = 0; i < moving_; ++i) use(place(n) + i, place(n) + moving_ + i, n, i);
  }
}

Plant WaveEquations::padded(Plant plant) {
  plant.grid = plant.grid.with_points(points_against_aliasing(plant.grid), 1);
  return plant;
}

Plant WaveEquations::plant_at(const Vector& x) const {
  Plant plant = plant_;
  if (varied_ == BranchParameter::reynolds) plant.film.reynolds = std::exp(x[x.size() - 1]);
  if (held_ || varied_ == BranchParameter::length)
    plant.grid = {{std::exp(plant_entries(x)[0])}, plant.grid.nx(), 1};
  return plant;
}

Vector WaveEquations::vector_of(const TravellingWave& wave) const {
  Vector x(size_);
  for_each_coefficient([&](int real, int imaginary, int n, int i) {
    x[real] = wave.unknowns[i][n].real();
    if (imaginary >= 0) x[imaginary] = wave.unknowns[i][n].imag();
  });
  if (held_) x = appended(x, x[0]);
  x[0] = wave.speed;
  if (held_ || varied_ == BranchParameter::length) x = appended(x, std::log(wave.plant.grid.length()));
  if (varied_ == BranchParameter::reynolds) x = appended(x, std::log(wave.plant.film.reynolds));
  if (varied_ == BranchParameter::frequency) x = appended(x, std::log(wave.held.value().frequency));
  return x;
}

Vector WaveEquations::film_of(const Vector& x) const {
  Vector film = x.head(size_);
  film[0] = held_ ? x[size_] : 0;
  return film;
}

TravellingWave WaveEquations::wave_of(const Vector& x) const {
  TravellingWave wave{plant_at(x), crests_, x[0],
                      std::vector(result_.components(), Spectrum(plant_.grid.spectrum_size())), held_};
  if (varied_ == BranchParameter::frequency) wave.held.value().frequency = std::exp(x[x.size() - 1]);
  const Vector film = film_of(x);
  for_each_coefficient([&](int real, int imaginary, int n, int i) {
    wave.unknowns[i][n] = {film[real], imaginary < 0 ? 0 : film[imaginary]};
  });
  return wave;
}

void WaveEquations::set_film(const Vector& film, const Vector& carried, double length, double growth) {
  for_each_coefficient([&](int real, int imaginary, int n, int i) {
    const auto mode = [&](const Vector& x) { return Complex(x[real], imaginary < 0 ? 0 : x[imaginary]); };
    y_.set(i, {n, 0}, mode(film));
    y_t_.set(i, {n, 0}, Complex(0, -2 * pi * n / length) * mode(carried) + growth * mode(film));
  });
}

double WaveEquations::flux_of(const Vector& film, OutputField& output) const {
  const auto fill = [&](int i, Spectrum& field) {
    std::ranges::fill(field, 0);
    if (i >= moving_) return;
    field[0] = film[i];
    for (int n = 1; n <= plant_.grid.max_n(); ++n)
      field[n] = {film[place(n) + i], film[place(n) + moving_ + i]};
  };
  Spectrum q(plant_.grid.spectrum_size());
  output.evaluate(fill, q);
  return 2.0 / 3 + q[0].real();
}

Vector WaveEquations::operator()(const Vector& x) {
  const Eigen::Index count = size_ + (held_ ? 2 : 0);
  // A wild step must not make a plant.
  if (!(plant_entries(x).array().abs() < 30).all()) return Vector::Constant(count, NAN);
  if (!residual_ || plant_entries(x) != residual_entries_) {
    const Plant plant = plant_at(x);
    residual_ = std::make_unique<Residual>(padded(plant));
    if (held_) flux_ = std::make_unique<OutputField>(plant.kernel(), Observable::q, plant.grid);
    residual_entries_ = plant_entries(x);
  }
  const Vector film = film_of(x);
  set_film(film, x[0] * film, residual_->grid().length());
  if (!(*residual_)({y_, y_t_}, result_)) return Vector::Constant(count, NAN);
  if (!held_) return values(x);
  const double frequency =
      varied_ == BranchParameter::frequency ? std::exp(x[x.size() - 1]) : held_->frequency;
  return appended(appended(values(x), flux_of(film, *flux_) - held_->flux),
                  x[0] - frequency / residual_->grid().k(crests_));
}

std::shared_ptr<Tangent> WaveEquations::tangent_at(const Vector& x) {
  if (tangent_ && x == tangent_point_) return tangent_;
  const Plant plant = padded(plant_at(x));
  tangent_ = std::make_shared<Tangent>(plant);
  tangent_point_ = x;
  set_film(film_of(x), x[0] * film_of(x), plant.grid.length());
  tangent_->take_at({y_, y_t_});
  return tangent_;
}

// The plant's numbers and the flux are none of the kernel's, so their parts are central differences.
VectorFunction WaveEquations::derivative(const Vector& x) {
  constexpr double arm = 1e-5;
  const Eigen::Index entries = plant_entries(x).size();
  Matrix of_plant(size_ + (held_ ? 2 : 0), entries);
  for (Eigen::Index j = 0; j < entries; ++j) {
    const Vector step = arm * Vector::Unit(x.size(), x.size() - entries + j), ahead = (*this)(x + step);
    of_plant.col(j) = (ahead - (*this)(x - step)) / (2 * arm);
  }
  const Plant plant = plant_at(x);
  const auto flux =
      held_ ? std::make_shared<OutputField>(plant.kernel(), Observable::q, plant.grid) : nullptr;
  return [this, of_plant, flux, tangent = tangent_at(x), film = film_of(x), speed = x[0],
          length = plant.grid.length()](const Vector& change) -> Vector {
    const Vector moved = film_of(change);
    set_film(moved, speed * moved + change[0] * film, length, damping_);
    (*tangent)({y_, y_t_}, result_);
    Vector slope = values(change);
    if (flux) {
      const double share = arm / std::max(moved.norm(), 1e-300);
      const double rise =
          (flux_of(film + share * moved, *flux) - flux_of(film - share * moved, *flux)) / (2 * share);
      slope = appended(appended(slope, rise), change[0]);
    }
    return slope + of_plant * plant_entries(change);
  };
}

// The differential operator is singular twice: a wave may shift, and its volume may change. So it is bordered
// by the speed and a source of volume, and by the shift and the mean of h.
RoughInverse WaveEquations::rough_inverse(const Vector& x) {
  const std::shared_ptr<Tangent> tangent = tangent_at(x);
  const auto image = [&, length = plant_at(x).grid.length()](const Vector& change, const Vector& carried) {
    set_film(change, carried, length, damping_);
    (*tangent)({y_, y_t_}, result_);
    return result();
  };
  const auto stencils = std::make_shared<Stencils>(moving_, plant_.grid.max_n(), [&](const Vector& v) {
    return (Matrix(size_, 2) << image(v, x[0] * v), v).finished();
  });
  const auto inverse = std::make_shared<Stencils::Inverse<double>>(*stencils, 1e-7);
  const auto border = [this, of_speed = image(Vector::Zero(size_), film_of(x))](const Vector& v) {
    return appended(appended(v[size_] * of_speed + v[size_ + 1] * Vector::Unit(size_, 0), lead(v)), v[0]);
  };
  const RoughInverse whole =
      bordered({size_, [stencils, inverse](const Vector& b) { return (*inverse)(b); }}, border, size_ + 2);
  return {size_, [this, whole](const Vector& f) {
            Vector b = appended(appended(f, f[0]), 0);
            b[0] = 0;
            b.segment(moving_, size_ - moving_) /= std::numbers::sqrt2;
            Vector change = whole.apply(b);
            change[0] = change[size_];
            return Vector(change.head(size_));
          }};
}

SmoothFunction WaveEquations::function() {
  SmoothFunction f{std::ref(*this), [this](const Vector& x) { return derivative(x); }};
  if (size_ > most_dense_unknowns && plant_.grid.max_n() >= 4 * Stencils::reach)
    f.rough_inverse = [this](const Vector& x) { return rough_inverse(x); };
  return f;
}

Vector WaveEquations::result() const {
  Vector f(size_);
  for_each_coefficient([&](int real, int imaginary, int n, int i) {
    const Complex value = result_.get(i, {n, 0});
    f[real] = value.real();
    if (imaginary >= 0) f[imaginary] = value.imag();
  });
  return f;
}

double WaveEquations::lead(const Vector& x) const {
  double lead = 0, size = 0;
  for (int n = 1; n <= plant_.grid.max_n(); ++n) {
    const int real = place(n), imaginary = real + moving_;
    lead += n * (anchor_[real] * x[imaginary] - anchor_[imaginary] * x[real]);
    size += n * n * (anchor_[real] * anchor_[real] + anchor_[imaginary] * anchor_[imaginary]);
  }
  return lead / std::sqrt(size);
}

// The mean of h is conserved, so its equation gives way to the choice of a shift.
Vector WaveEquations::values(const Vector& x) const {
  Vector f = result();
  // With this weight, the length of f is the rms of F.
  f.tail(size_ - moving_) *= std::numbers::sqrt2;
  f[0] = lead(x);
  return f;
}

}  // namespace stillfilm
