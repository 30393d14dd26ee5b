// A two-dimensional wave that keeps its shape.
#pragma once

#include <optional>

#include "physics/kernel/equations.hpp"
#include "physics/model.hpp"

namespace stillfilm {

/// What an inlet holds.
struct HeldFlow {
  double frequency;  ///< Angular, of the crests.
  double flux = 2.0 / 3;
};

struct TravellingWave {
  Plant plant;  ///< With nz = 1.
  int crests = 1;
  double speed = 0;
  std::vector<Spectrum> unknowns;  ///< Of the model; the first is h − 1.
  std::optional<HeldFlow> held = {};

  double frequency() const { return speed * plant.grid.k(crests); }
  double mean_flux() const;
  /// Of h about its mean.
  double rms() const;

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
  /// On other points and polynomials, where it is a guess.
  TravellingWave on(int nx, int ny) const;
};

/// All but the flow across the slope. They come first.
int states_in_plane(const Plant& plant);

}  // namespace stillfilm
