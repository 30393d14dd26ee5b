// The weighted-residual model, with the pressure p of long waves, the blowing f and the shear τ:
//
//     h_t + q_x + r_z = f,   r = −h³ p_z/3 + h² τ^z/2
//     q_t = q f/(2h) + 9 q² h_x/(7h²) − 17 q q_x/(7h) + 5/(6 Re) (2h − h p_x − 3q/h² + 3τ^x/2)
#include "physics/long_waves.hpp"
#include "physics/model.hpp"

namespace stillfilm {
namespace {

class WeightedResidual {
 public:
  WeightedResidual(const Film& film, int /*ny*/, Statement& statement)
      : of_forces_(5 / (6 * film.reynolds)),
        q_(statement.field("q", {{.of_flux = 1}})),
        p_(define_long_wave_pressure(FilmConstants(film), statement)) {
    using namespace symbols;
    statement.add(wave, wave.t() + q_.x() - blowing);
    statement.add(q_, q_.t() - 1.5 * of_forces_ * shear_x);
    statement.add(flux_x, q_);
  }

  template <class Point>
  void at(Point& point) const {
    using namespace symbols;
    const auto h = 1 + point(wave), over_h = 1 / h;
    const auto u = (2.0 / 3 + point(q_)) * over_h;
    const auto inertia =
        u * (0.5 * point(blowing) + 9.0 / 7 * u * point(wave.x()) - 17.0 / 7 * point(q_.x()));
    const auto forces = 2 * h - h * point(p_.x()) - 3 * u * over_h;
    const auto r = creeping_flux(h, -point(p_.z()), point(shear_z));
    point.add(q_, -(inertia + of_forces_ * forces));
    point.add(wave.z(), r);
    point.add(flux_z, r);
  }

 private:
  double of_forces_;
  Symbol q_, p_;
};

}  // namespace

extern const ModelKind weighted_residual_model = {"weighted-residual", kernel_of<WeightedResidual>};

}  // namespace stillfilm
