// What the models of long waves share.
#pragma once

#include "physics/film_constants.hpp"
#include "physics/kernel/kernel.hpp"

namespace stillfilm {

/// p = 2 cotθ h − ∇²h/Ca + the gas's, which is the same at every depth.
inline Symbol define_long_wave_pressure(const FilmConstants& film, Statement& statement) {
  using namespace symbols;
  return statement.define(film.gravity * wave - film.tension * (wave.xx() + wave.zz()) + gas_pressure);
}

/// The flux of a film without inertia, which this force on each unit of volume and this shear drive.
template <class Number>
Number creeping_flux(const Number& h, const Number& force, const Number& shear) {
  return h * h * (1.0 / 3 * h * force + 0.5 * shear);
}

}  // namespace stillfilm
