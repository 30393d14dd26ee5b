// The Benney equation about the flat film, with σ = 2 cotθ + (k² + l²)/Ca:
//
//     h_t = −l²σ/3 h − ik q + f,   q = (2 − ikσ/3 + 8 Re ik/15) h − (2 Re/3) f
#include "physics/by_hand/pencil.hpp"

namespace stillfilm::by_hand {

Pencil benney(const FilmConstants& film, Complex k, Complex l) {
  Pencil pencil(1);
  const Complex ik = imaginary_unit * k;
  const Complex sigma = film.stiffness(k, l);
  pencil.flux[0] = 2.0 - ik * sigma / 3.0 + 8 * film.reynolds / 15 * ik;
  pencil.flux_wall = -2 * film.reynolds / 3;
  pencil.mass(0, 0) = 1;
  pencil.stiffness(0, 0) = -l * l * sigma / 3.0 - ik * pencil.flux[0];
  pencil.wall[0] = 1.0 - ik * pencil.flux_wall;
  pencil.wall_rate[0] = 0;
  return pencil;
}

}  // namespace stillfilm::by_hand
