#pragma once

#include <algorithm>
#include <cmath>

#include "core/types.hpp"
#include "stillfilm/film.hpp"

namespace stillfilm {

/// The three numbers through which a film enters every model.
struct FilmConstants {
  explicit FilmConstants(const Film& film)
      : reynolds(film.reynolds), gravity(2 / std::tan(film.angle_rad)), tension(1 / film.capillary) {}

  /// σ = 2 cotθ + (k² + l²)/Ca: the pressure under a small wave, per unit of its height.
  template <class Number>
  Number stiffness(Number k, Number l) const {
    return gravity + tension * (k * k + l * l);
  }

  /// By long-wave theory, surface tension stops all growth beyond this wavenumber. 0 if no wave grows.
  double long_wave_cutoff() const { return std::sqrt(std::max(0.0, 1.6 * reynolds - gravity) / tension); }
  /// A wavenumber that surface tension and inertia make typical.
  double typical_wavenumber() const {
    return std::max(long_wave_cutoff(), std::min(1.0, std::cbrt(1 / tension)));
  }

  double reynolds;
  double gravity;  ///< 2 cotθ
  double tension;  ///< 1/Ca
};

}  // namespace stillfilm
