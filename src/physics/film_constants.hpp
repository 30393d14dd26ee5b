#pragma once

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

  double reynolds;
  double gravity;  ///< 2 cotθ
  double tension;  ///< 1/Ca
};

}  // namespace stillfilm
