#include "solvers/waves/wave_equations.hpp"

#include <algorithm>
#include <cmath>

#include "spectral/transform.hpp"

namespace stillfilm {

int states_in_plane(const Plant& plant) {
  return static_cast<int>(std::ranges::count(plant.layout().parities(), 1));
}

double TravellingWave::odd_product(const TravellingWave& other) const {
  double sum = 0;
  for (int n = crests; n <= plant.grid.max_n(); n += 2 * crests)
    sum += 2 * (unknowns[0][n] * std::conj(other.unknowns[0][n])).real();
  return sum;
}

void TravellingWave::centre() {
  const double shift = std::arg(-unknowns[0][crests]) / crests;
  for (Spectrum& field : unknowns) {
    for (int n = 0; n <= plant.grid.max_n(); ++n) field[n] *= std::polar(1.0, -n * shift);
  }
}

HeightRange TravellingWave::range() const {
  const FourierGrid fine = plant.grid.with_points(quick_size(std::max(8192, 32 * plant.grid.nx())), 1);
  const auto [low, high] =
      std::ranges::minmax(Transform(fine).to_field(fine.resample(unknowns[0], plant.grid)));
  return {low, high};
}

std::array<double, 2> TravellingWave::tails() const {
  const FourierGrid& grid = plant.grid;
  const auto rms = [&](const Spectrum& field) { return std::sqrt(grid.mean_product(field, field)); };
  Spectrum finest = unknowns[0];
  // Only every crests-th mode holds anything.
  const int last = grid.max_n() / crests;
  std::fill_n(finest.begin(), 3 * last / 4 * crests + 1, 0);
  std::array<double, 2> shares = {rms(finest) / rms(unknowns[0]), 0};
  if (!plant.layout().has_depth()) return shares;
  const int deepest = states_in_plane(plant) - 1;
  shares[1] = plant.layout().of_state[deepest].scale * rms(unknowns[deepest]) / rms(unknowns[0]);
  return shares;
}

std::vector<Spectrum> TravellingWave::unknowns_on(const FourierGrid& grid) const {
  std::vector<Spectrum> moved = unknowns;
  for (Spectrum& field : moved) field = grid.resample(field, plant.grid);
  return moved;
}

WaveEquations::WaveEquations(const Plant& plant, int crests, std::optional<BranchParameter> varied)
    : plant_(plant),
      crests_(crests),
      varied_(varied),
      moving_(states_in_plane(plant)),
      size_(moving_ * (2 * plant.grid.max_n() + 1)),
      anchor_(Vector::Unit(size_, place(crests))),
      y_(padded(plant).grid, plant.layout().components()),
      y_t_(y_),
      result_(padded(plant).grid, plant.layout().states()) {}

double WaveEquations::memory(const Plant& plant) {
  return 2 * sizeof(double) * std::pow(1.0 * states_in_plane(plant) * plant.grid.nx(), 2);
}

template <class Use>
void WaveEquations::for_each_coefficient(const Use& use) const {
  for (int i = 1; i < moving_; ++i) use(i, -1, 0, i);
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
  if (varied_ == BranchParameter::reynolds) plant.film.reynolds = std::exp(x[size_]);
  if (varied_ == BranchParameter::length) plant.grid = {{std::exp(x[size_])}, plant.grid.nx(), 1};
  return plant;
}

Vector WaveEquations::vector_of(const TravellingWave& wave) const {
  Vector x(size_ + (varied_ ? 1 : 0));
  x[0] = wave.speed;
  for_each_coefficient([&](int real, int imaginary, int n, int i) {
    x[real] = wave.unknowns[i][n].real();
    if (imaginary >= 0) x[imaginary] = wave.unknowns[i][n].imag();
  });
  if (varied_)
    x[size_] =
        std::log(varied_ == BranchParameter::length ? wave.plant.grid.length() : wave.plant.film.reynolds);
  return x;
}

TravellingWave WaveEquations::wave_of(const Vector& x) const {
  TravellingWave wave{plant_at(x), crests_, x[0],
                      std::vector(result_.components(), Spectrum(plant_.grid.spectrum_size()))};
  for_each_coefficient([&](int real, int imaginary, int n, int i) {
    wave.unknowns[i][n] = {x[real], imaginary < 0 ? 0 : x[imaginary]};
  });
  return wave;
}

void WaveEquations::set_film(const Vector& shape, const Vector& carried, double length) {
  for_each_coefficient([&](int real, int imaginary, int n, int i) {
    const auto mode = [&](const Vector& x) { return Complex(x[real], imaginary < 0 ? 0 : x[imaginary]); };
    *y_.modes(n, i) = mode(shape);
    *y_t_.modes(n, i) = Complex(0, -2 * pi * n / length) * mode(carried);
  });
}

Vector WaveEquations::operator()(const Vector& x) {
  if (const double parameter = varied_ ? x[size_] : 0; !residual_ || parameter != residual_parameter_) {
    residual_ = std::make_unique<Residual>(padded(plant_at(x)));
    residual_parameter_ = parameter;
  }
  set_film(x, x[0] * x, residual_->grid().length());
  return (*residual_)({y_, y_t_}, result_) ? values(x) : Vector::Constant(size_, NAN);
}

// The parameter is no number of the kernel's, so its part is a central difference.
VectorFunction WaveEquations::derivative(const Vector& x) {
  const Plant plant = padded(plant_at(x));
  if (const double parameter = varied_ ? x[size_] : 0; !tangent_ || parameter != tangent_parameter_) {
    tangent_ = std::make_unique<Tangent>(plant);
    tangent_parameter_ = parameter;
  }
  set_film(x, x[0] * x, plant.grid.length());
  tangent_->take_at({y_, y_t_});
  return [this, x, length = plant.grid.length()](const Vector& change) {
    set_film(change, x[0] * change + change[0] * x, length);
    (*tangent_)({y_, y_t_}, result_);
    Vector result = values(change);
    if (!varied_ || change[size_] == 0) return result;
    const Vector arm = 1e-5 * Vector::Unit(x.size(), size_), ahead = (*this)(x + arm);
    result += change[size_] / (2 * arm[size_]) * (ahead - (*this)(x - arm));
    return result;
  };
}

SmoothFunction WaveEquations::function() {
  return {std::ref(*this), [this](const Vector& x) { return derivative(x); }};
}

// The mean of h is conserved, so its equation gives way to the choice of a shift.
Vector WaveEquations::values(const Vector& x) const {
  Vector f(size_);
  double lead = 0, size = 0;
  for (int n = 1; n <= plant_.grid.max_n(); ++n) {
    const int real = place(n), imaginary = real + moving_;
    lead += n * (anchor_[real] * x[imaginary] - anchor_[imaginary] * x[real]);
    size += n * n * (anchor_[real] * anchor_[real] + anchor_[imaginary] * anchor_[imaginary]);
  }
  f[0] = lead / std::sqrt(size);
  for_each_coefficient([&](int real, int imaginary, int n, int i) {
    const Complex value = *result_.modes(n, i);
    // With this weight, the length of f is the rms of F.
    f[real] = (n == 0 ? 1 : std::numbers::sqrt2) * value.real();
    if (imaginary >= 0) f[imaginary] = std::numbers::sqrt2 * value.imag();
  });
  return f;
}

}  // namespace stillfilm
