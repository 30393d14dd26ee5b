// The weighted-residual model about the flat film, with σ = 2 cotθ + (k² + l²)/Ca:
//
//     h_t = −l²σ/3 h − ik q + f
//     q_t = (5/Re + 4ik/7 − 5ikσ/(6Re)) h − (5/(2Re) + 34ik/21) q + f/3
#include "physics/by_hand/pencil.hpp"

namespace stillfilm::by_hand {

Pencil weighted_residual(const FilmConstants& film, Complex k, Complex l) {
  Pencil pencil(2);
  const Complex ik = imaginary_unit * k;
  const Complex sigma = film.stiffness(k, l);
  const double re = film.reynolds;
  pencil.mass.setIdentity();
  pencil.stiffness(0, 0) = -l * l * sigma / 3.0;
  pencil.stiffness(0, 1) = -ik;
  pencil.stiffness(1, 0) = 5 / re + 4.0 / 7 * ik - 5 / (6 * re) * ik * sigma;
  pencil.stiffness(1, 1) = -5 / (2 * re) - 34.0 / 21 * ik;
  pencil.wall[0] = 1;
  pencil.wall[1] = 1.0 / 3;
  pencil.wall_rate.setZero();
  pencil.flux[0] = 0;
  pencil.flux[1] = 1;
  pencil.flux_wall = 0;
  return pencil;
}

}  // namespace stillfilm::by_hand
