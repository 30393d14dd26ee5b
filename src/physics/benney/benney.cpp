// The Benney equation, with the pressure p of long waves, the blowing f and the shear τ:
//
//     h_t + q_x + r_z = f
//     q = h³ (2 − p_x)/3 + h² τ^x/2 + Re (8 h⁶ h_x/15 − 2 h⁴ f/3),   r = −h³ p_z/3 + h² τ^z/2
#include "physics/long_waves.hpp"
#include "physics/model.hpp"

namespace stillfilm {
namespace {

class Benney {
 public:
  Benney(const Film& film, int /*ny*/, Statement& statement)
      : reynolds_(film.reynolds), p_(define_long_wave_pressure(FilmConstants(film), statement)) {
    statement.add(symbols::wave, symbols::wave.t() - symbols::blowing);
  }

  template <class Point>
  void at(Point& point) const {
    using namespace symbols;
    const auto h = 1 + point(wave), h3 = h * h * h;
    const auto inertia = reynolds_ * h3 * (8.0 / 15 * h3 * point(wave.x()) - 2.0 / 3 * h * point(blowing));
    const auto q = creeping_flux(h, 2 - point(p_.x()), point(shear_x)) + inertia - 2.0 / 3;
    const auto r = creeping_flux(h, -point(p_.z()), point(shear_z));
    point.add(wave.x(), q);
    point.add(wave.z(), r);
    point.add(flux_x, q);
    point.add(flux_z, r);
  }

 private:
  double reynolds_;
  Symbol p_;
};

}  // namespace

extern const ModelKind benney_model = {"benney", kernel_of<Benney>, "The Benney equation"};

}  // namespace stillfilm
