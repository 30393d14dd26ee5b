// A two-dimensional wave that travels at the speed c is a zero of the residual,
//
//     F(y, −c ∂y/∂x) = 0,
//
// and so is each of its shifts. The one is chosen that lies nearest to an anchor. A box holds the wave's
// length, and its mean thickness at 1. An inlet holds its frequency and its mean flow, and the length and the
// mean thickness are then unknowns.
//
// F is evaluated on more points than the wave has. Aliasing would pin the wave to the grid, which shows in
// its speed and in its slowest disturbance. A run is spared that, as its wave moves through the grid.
#pragma once

#include <memory>
#include <optional>

#include "linalg/newton/newton.hpp"
#include "physics/kernel/output_field.hpp"
#include "solvers/residual.hpp"
#include "solvers/waves/travelling_wave.hpp"

namespace stillfilm {

/// The points in x on which the equations of a wave on `grid` are evaluated.
inline int points_against_aliasing(const FourierGrid& grid) { return quick_size(1.5 * grid.nx()); }

enum class BranchParameter { reynolds, length, frequency };

/// The equations as a function of a vector. That holds c and the other Fourier coefficients; for a held flow
/// the mean of h − 1 and the logarithm of the length; and, if a parameter varies, the logarithm of that.
class WaveEquations {
 public:
  /// For waves like this one.
  explicit WaveEquations(const TravellingWave& wave, std::optional<BranchParameter> varied = {});

  /// In bytes, at least, for Newton's method.
  static double memory(const Plant& plant);

  Vector vector_of(const TravellingWave& wave) const;
  TravellingWave wave_of(const Vector& x) const;
  /// The place in the vector of the real part of a mode of h.
  int place(int n) const { return (2 * n - 1) * moving_; }

  /// The first anchor is a cosine.
  void anchor_at(const Vector& x) { anchor_ = x; }
  /// Makes a step of Newton's method one of implicit Euler, 1 / `rate` long, in the wave's frame.
  void damp(double rate) { damping_ = rate; }
  Vector operator()(const Vector& x);
  /// The same with its derivative. This object must outlive it.
  SmoothFunction function();

 private:
  VectorFunction derivative(const Vector& x);
  RoughInverse rough_inverse(const Vector& x);
  /// The coefficients alone, with the mean of h − 1 in place of c.
  Vector film_of(const Vector& x) const;
  /// Sets y to `film`, and dy/dt to −∂/∂x of `carried`, plus `growth` times y.
  void set_film(const Vector& film, const Vector& carried, double length, double growth = 0);
  std::shared_ptr<Tangent> tangent_at(const Vector& x);
  /// The result's coefficients.
  Vector result() const;
  /// The equations' values but for those of a held flow, from the result and the shift of `x`.
  Vector values(const Vector& x) const;
  double lead(const Vector& x) const;
  double flux_of(const Vector& film, OutputField& output) const;
  /// The entries of `x` that change the plant.
  Vector plant_entries(const Vector& x) const { return x.tail(x.size() - size_ - (held_ ? 1 : 0)); }
  Plant plant_at(const Vector& x) const;
  static Plant padded(Plant plant);
  /// Calls use(place of the real part, place of the imaginary part or −1, n, component).
  template <class Use>
  void for_each_coefficient(const Use& use) const;

  Plant plant_;
  int crests_;
  std::optional<BranchParameter> varied_;
  std::optional<HeldFlow> held_;
  int moving_;
  int size_;
  Vector anchor_;
  double damping_ = 0;
  std::unique_ptr<Residual> residual_;
  std::unique_ptr<OutputField> flux_;
  std::shared_ptr<Tangent> tangent_;
  Vector residual_entries_, tangent_point_;
  ModeArray y_, y_t_, result_;
};

}  // namespace stillfilm
