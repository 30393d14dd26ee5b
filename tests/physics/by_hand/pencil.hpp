// The three older models, linearised by hand. What is derived from their kernels must be the same.
#pragma once

#include "linalg/dense.hpp"
#include "physics/film_constants.hpp"

namespace stillfilm::by_hand {

/// mass dy/dt = stiffness y + wall f + wall_rate df/dt,   q = flux y + flux_wall f
struct Pencil {
  explicit Pencil(int states)
      : mass(ComplexMatrix::Zero(states, states)),
        stiffness(mass),
        wall(mass.col(0)),
        wall_rate(wall),
        flux(mass.row(0)) {}

  ComplexMatrix mass, stiffness;
  ComplexVector wall, wall_rate;
  ComplexRow flux;
  Complex flux_wall = 0;
};

Pencil benney(const FilmConstants& film, Complex k, Complex l);
Pencil weighted_residual(const FilmConstants& film, Complex k, Complex l);
Pencil navier_stokes(const FilmConstants& film, int ny, Complex k, Complex l);

}  // namespace stillfilm::by_hand
