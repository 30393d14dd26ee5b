#pragma once

#include <algorithm>
#include <cmath>

#include "core/types.hpp"
#include "physics/transfer/scalar.hpp"
#include "stillfilm/film.hpp"

namespace stillfilm {

/// The numbers through which a film enters every model.
struct FilmConstants {
  explicit FilmConstants(const Film& film)
      : reynolds(film.reynolds),
        gravity(2 / std::tan(film.angle_rad)),
        tension(1 / film.capillary),
        wall(film.wall_speed) {
    if (!film.heat || marangoni_of(film) == 0) return;
    const double biot = film.heat->surface, drop = marangoni_of(film) * biot / (1 + biot);
    thermal = 1.5 * drop / (1 + biot);
    convection = drop * reynolds * prandtl_of(film);
  }

  /// σ = 2 cotθ + (k² + l²)/Ca: the pressure under a small wave, per unit of its height.
  template <class Number>
  Number stiffness(Number k, Number l) const {
    return gravity + tension * (k * k + l * l);
  }

  /// By long-wave theory, surface tension stops all growth beyond this wavenumber. 0 if no wave grows.
  double long_wave_cutoff() const {
    return std::sqrt(std::max(0.0, 1.6 * reynolds - gravity + thermal) / tension);
  }
  /// Beyond this the heat drives no rolls. 0 if it is well short of their onset, which is at a `convection`
  /// of 80.
  double roll_cutoff() const { return convection > 40 ? std::max(3.0, 1.2 * std::sqrt(convection / 8)) : 0; }
  /// Whether ridges or rolls along the flow may grow.
  bool makes_ridges() const { return gravity - thermal < -1e-9 || roll_cutoff() > 0; }

  /// A wavenumber that surface tension and inertia make typical.
  double typical_wavenumber() const {
    return std::max(long_wave_cutoff(), std::min(1.0, std::cbrt(1 / tension)));
  }

  // Over the wall, long waves travel at 2, and groups of the shorter ones that grow as slowly as 1.25.
  bool carries_uphill() const { return wall < -2; }
  /// Of long waves, in the laboratory and in the way that they go.
  double wave_speed() const { return std::max(std::abs(2 + wall), standing_speed); }
  double slowest_speed() const {
    return carries_uphill() ? wave_speed() : std::max(1.25 + wall, 0.3 * wave_speed());
  }
  /// Of the crests that grow.
  double fastest_speed() const { return wave_speed() + (carries_uphill() ? 1 : 0.4); }
  /// How many times as long as over a wall at rest the slowest take, or 1 if they are quicker.
  double slowness() const { return std::max(1.0, 1.25 / slowest_speed()); }
  /// Waves that are no faster count as standing still.
  static constexpr double standing_speed = 0.05;

  double reynolds;
  double gravity;      ///< 2 cotθ
  double tension;      ///< 1/Ca
  double wall;         ///< Its speed.
  double thermal = 0;  ///< 3 M Bi / 2(1 + Bi)²: the Marangoni stress takes this from gravity in a long wave.
  double convection = 0;  ///< M Pe Bi/(1 + Bi), which is the Marangoni number of a layer at rest.
};

}  // namespace stillfilm
