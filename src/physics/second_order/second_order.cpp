// The simplified second-order model of Ruyer-Quil and Manneville, in the three dimensions of Scheid,
// Ruyer-Quil and Manneville. With the pressure p of long waves, the blowing f and the shear τ,
//
//     h_t + q_x + r_z = f
//     Re q_t = Re (9q²h_x/(7h²) − 17q q_x/(7h) + 9q r h_z/(7h²) − 8q r_z/(7h) − 9r q_z/(7h) + q f/(2h))
//              + 5/6 (2h − h p_x − 3q/h²) + 5/4 (τ^x − f_x) + 9q_xx/2 + q_zz + 7r_xz/2
//              + 4q h_x²/h² − 9q_x h_x/(2h) − 6q h_xx/h + 13r h_x h_z/(4h²) − q_z h_z/h
//              − 43r_x h_z/(16h) − 13r_z h_x/(16h) + 3q h_z²/(4h²) − 23q h_zz/(16h) − 73r h_xz/(16h)
//
// The equation of r swaps x with z and q with r, and lacks gravity's 2h.
#include "physics/long_waves.hpp"
#include "physics/model.hpp"

namespace stillfilm {
namespace {

class SecondOrder {
 public:
  SecondOrder(const Film& film, int /*ny*/, Statement& statement)
      : over_re_(1 / film.reynolds),
        q_(statement.field("q", {{.of_flux = 1}})),
        r_(statement.field("r", {{}}, -1)),
        p_(define_long_wave_pressure(FilmConstants(film), statement)) {
    using namespace symbols;
    statement.add(wave, wave.t() + q_.x() + r_.z() - blowing);
    statement.add(
        q_, q_.t() - over_re_ * (1.25 * (shear_x - blowing.x()) + 4.5 * q_.xx() + q_.zz() + 3.5 * r_.xz()));
    statement.add(
        r_, r_.t() - over_re_ * (1.25 * (shear_z - blowing.z()) + 4.5 * r_.zz() + r_.xx() + 3.5 * q_.xz()));
    statement.add(flux_x, q_);
    statement.add(flux_z, r_);
  }

  template <class Point>
  void at(Point& point) const {
    using namespace symbols;
    using Number = typename Point::Number;
    const Sloping<Number> h{1 + point(wave), point(wave.x()), point(wave.z())},
        q{2.0 / 3 + point(q_), point(q_.x()), point(q_.z())}, r{point(r_), point(r_.x()), point(r_.z())};
    const Number h_xx = point(wave.xx()), h_xz = point(wave.xz()), h_zz = point(wave.zz()),
                 f = point(blowing);
    point.add(q_, -acceleration(h, {h_xx, h_xz, h_zz}, q, r, 2 - point(p_.x()), f));
    point.add(r_,
              -acceleration(h.swapped(), {h_zz, h_xz, h_xx}, r.swapped(), q.swapped(), -point(p_.z()), f));
  }

 private:
  template <class Number>
  struct Sloping {
    Number value, x, z;
    Sloping swapped() const { return {value, z, x}; }
  };
  template <class Number>
  struct Bend {
    Number xx, xz, zz;
  };

  /// The nonlinear terms of q_t, under this force on each unit of volume.
  template <class Number>
  Number acceleration(const Sloping<Number>& h, const Bend<Number>& bend, const Sloping<Number>& q,
                      const Sloping<Number>& r, const Number& force, const Number& f) const {
    const Number over_h = 1 / h.value, u = q.value * over_h, w = r.value * over_h;
    const Number inertia =
        u * (9.0 / 7 * (u * h.x + w * h.z) - 17.0 / 7 * q.x - 8.0 / 7 * r.z + 0.5 * f) - 9.0 / 7 * w * q.z;
    const Number forces = 5.0 / 6 * (h.value * force - 3 * u * over_h);
    const Number of_slopes = h.x * (4 * u * h.x - 9.0 / 2 * q.x + 13.0 / 4 * w * h.z - 13.0 / 16 * r.z) +
                             h.z * (3.0 / 4 * u * h.z - q.z - 43.0 / 16 * r.x);
    const Number of_bends = u * (6 * bend.xx + 23.0 / 16 * bend.zz) + 73.0 / 16 * w * bend.xz;
    return inertia + over_re_ * (forces + of_slopes * over_h - of_bends);
  }

  double over_re_;
  Symbol q_, r_, p_;
};

}  // namespace

extern const ModelKind second_order_model = {"second-order", kernel_of<SecondOrder>};

}  // namespace stillfilm
