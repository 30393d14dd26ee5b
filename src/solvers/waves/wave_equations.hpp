// A two-dimensional wave of mean thickness 1 that travels at the speed c is a zero of the residual,
//
//     F(y, −c ∂y/∂x) = 0,
//
// and so is each of its shifts. The one is chosen that lies nearest to an anchor.
//
// F is evaluated on more points than the wave has. Aliasing would pin the wave to the grid, which shows in
// its speed and in its slowest disturbance. A run is spared that, as its wave moves through the grid.
#pragma once

#include <memory>
#include <optional>

#include "linalg/newton/newton.hpp"
#include "solvers/residual.hpp"

namespace stillfilm {

struct TravellingWave {
  Plant plant;  ///< With nz = 1.
  int crests = 1;
  double speed = 0;
  std::vector<Spectrum> unknowns;  ///< Of the model; the first is h − 1.

  /// The mean product of the odd harmonics of two waves. They vanish, and change sign, where a branch merges
  /// with the flat film or with a wave of twice the crests.
  double odd_product(const TravellingWave& other) const;
  double amplitude() const { return std::sqrt(odd_product(*this)); }
  /// Shifts it so that its first harmonic has a trough at x = 0.
  void centre();
  /// The extremes of h − 1, between the grid's points too.
  HeightRange range() const;
  /// The rms of the top quarter of the modes of h, and of the last polynomial, over that of the wave.
  std::array<double, 2> tails() const;
  /// The same wave on another grid of the same length.
  std::vector<Spectrum> unknowns_on(const FourierGrid& grid) const;
};

/// All but the flow across the slope. They come first.
int states_in_plane(const Plant& plant);

/// The points in x on which the equations of a wave on `grid` are evaluated.
inline int points_against_aliasing(const FourierGrid& grid) { return quick_size(1.5 * grid.nx()); }

enum class BranchParameter { reynolds, length };

/// The equations as a function of a vector. That holds c, the other Fourier coefficients, and, if the plant
/// varies, the logarithm of its parameter.
class WaveEquations {
 public:
  WaveEquations(const Plant& plant, int crests, std::optional<BranchParameter> varied = {});

  /// In bytes, at least, for Newton's method.
  static double memory(const Plant& plant);

  Vector vector_of(const TravellingWave& wave) const;
  TravellingWave wave_of(const Vector& x) const;
  /// The place in the vector of the real part of a mode of h.
  int place(int n) const { return (2 * n - 1) * moving_; }

  /// The first anchor is a cosine.
  void anchor_at(const Vector& x) { anchor_ = x; }
  Vector operator()(const Vector& x);
  /// The same with its derivative. This object must outlive it.
  SmoothFunction function();

 private:
  VectorFunction derivative(const Vector& x);
  /// Sets y to `shape`, and dy/dt to −∂/∂x of `carried`.
  void set_film(const Vector& shape, const Vector& carried, double length);
  /// The equations' values, from the result and the shift of `x`.
  Vector values(const Vector& x) const;
  Plant plant_at(const Vector& x) const;
  static Plant padded(Plant plant);
  /// Calls use(place of the real part, place of the imaginary part or −1, n, component).
  template <class Use>
  void for_each_coefficient(const Use& use) const;

  Plant plant_;
  int crests_;
  std::optional<BranchParameter> varied_;
  int moving_;  // The leading states: all but the flow across the slope.
  int size_;
  Vector anchor_;
  std::unique_ptr<Residual> residual_;
  std::unique_ptr<Tangent> tangent_;
  double residual_parameter_ = 0, tangent_parameter_ = 0;
  ModeArray y_, y_t_, result_;
};

}  // namespace stillfilm
