// The Benney equation about the flat film, with σ = 2 cotθ + (k² + l²)/Ca:
//
//     h_t = −l²σ/3 h − ik q + f,   q = (2 − ikσ/3 + 8 Re ik/15) h − (2 Re/3) f
#include "physics/film_constants.hpp"
#include "physics/linear_model.hpp"

namespace stillfilm {
namespace {

class LinearBenney final : public LinearModel {
 public:
  explicit LinearBenney(const Film& film) : LinearModel({.fields = {{"h"}}}), film_(film) {}

  void linearise(Complex k, Complex l, ModePencil& pencil) const override {
    const Complex ik = imaginary_unit * k;
    const Complex sigma = film_.stiffness(k, l);
    pencil.flux[0] = 2.0 - ik * sigma / 3.0 + 8 * film_.reynolds / 15 * ik;
    pencil.flux_wall = -2 * film_.reynolds / 3;
    pencil.mass(0, 0) = 1;
    pencil.stiffness(0, 0) = -l * l * sigma / 3.0 - ik * pencil.flux[0];
    pencil.wall[0] = 1.0 - ik * pencil.flux_wall;
    pencil.wall_rate[0] = 0;
  }

 private:
  FilmConstants film_;
};

}  // namespace

std::unique_ptr<LinearModel> linear_benney(const Film& film, int /*ny*/) {
  return std::make_unique<LinearBenney>(film);
}

}  // namespace stillfilm
