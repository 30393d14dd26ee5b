// Navier–Stokes in the unknowns h, U_j and W_j, where h u = Σ U_j ψ_j(s) and h w = Σ W_j ψ_j(s):
//
//     0 = h_t + Σ Ψ_j(1) D_j − f,   D_j = ∂x U_j + ∂z W_j,
//
// and for each ψ_j the two momentum equations of momentum.hpp, integrated by Gauss quadrature. Under a
// Marangoni stress the T_j of energy.hpp are unknowns too.
#include <string>

#include <type_traits>
#include "physics/film_constants.hpp"
#include "physics/kernel/kernel.hpp"
#include "physics/model.hpp"
#include "physics/navier_stokes/energy.hpp"
#include "physics/navier_stokes/momentum.hpp"
#include "spectral/depth_basis.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace navier_stokes {
namespace {

int checked_polynomials(int ny) {
  if (ny >= 2 && ny <= most_polynomials) return ny;
  throw InputError("grid.ny = " + std::to_string(ny) + ": must be from 2 to " +
                   std::to_string(most_polynomials));
}

Symbol define_divergence(Symbol u, Symbol w, int ny, Statement& statement) {
  const Symbol first = statement.define(u.x() + w.z());
  for (int j = 1; j < ny; ++j) statement.define(u[j].x() + w[j].z());
  return first;
}

template <class Heat>
class Physics {
 public:
  Physics(const Film& film, int ny, Statement& statement)
      : film_(film),
        basis_(checked_polynomials(ny)),
        heat_(film, ny, statement),
        u_(statement.field("u", polynomials(basis_, film.reynolds, 1.5))),
        w_(statement.field("w", polynomials(basis_, film.reynolds, 0), -1)),
        d_(define_divergence(u_, w_, ny, statement)) {
    using namespace symbols;
    statement.add(wave, wave.t() - blowing);
    for (int j = 0; j < ny; ++j) {
      const double flux = DepthBasis::flux(j);
      statement.add(wave, flux * d_[j]);
      statement.add(d_[j], flux * (film_.gravity * wave + gas_pressure));
      statement.add(flux_x, flux * u_[j]);
      statement.add(flux_z, flux * w_[j]);
    }
    if constexpr (heated) {
      for (int node = 0; node < heat_.basis().points(); ++node)
        std::ranges::copy(DepthBasis::at(ny, heat_.basis().node(node)), std::back_inserter(at_heat_nodes_));
    }
  }

  template <class Point>
  void at(Point& point) const {
    using Number = typename Point::Number;
    using Across = typename Point::Across;
    const int ny = basis_.size();
    const Surface<Number, Across> h = surface(point);
    const Varying<Number, Across> f = varying(point, symbols::blowing);
    Coefficients<Number, Across> coefficients[most_polynomials];
    for (int j = 0; j < ny; ++j) read_coefficients(point, j, coefficients[j]);

    Integrands<Number, Across> integrands[most_polynomials + 3];
    for (int i = 0; i < ny + 3; ++i)
      integrands[i] = momentum(flow_at(i, coefficients, f), h, basis_.node(i), film_.reynolds);

    Load<Number, Across> load = load_on(point, h, coefficients, f.value);
    if constexpr (heated) {
      const auto [x, z] =
          heat_.balance(point, h, [&](int node) { return carrier_at(node, coefficients, f.value); });
      load = {load.x + x, load.y + x * h.x + z * h.z, load.z + z, load.tension};
    }
    for (int j = 0; j < ny; ++j) {
      Moments<Number, Across> m = integrate(j, integrands);
      if (DepthBasis::flux(j) != 0) add_load(load, h, j, m);
      // ∂z B_zz joins the pressure, which spares a transform.
      point.add(u_[j], m.a_x);
      point.add(u_[j].x(), m.b_xx - m.b_zz);
      point.add(u_[j].z(), m.b_xz);
      point.add(w_[j], m.a_z);
      point.add(w_[j].x(), m.b_zx);
      point.add(d_[j], m.p + m.b_zz);
      point.add(d_[j].x(), m.c_x);
      point.add(d_[j].z(), m.c_z);
    }
  }

 private:
  static constexpr bool heated = std::is_same_v<Heat, Energy>;

  template <class Number, class Across>
  struct Coefficients {
    Varying<Number, Across> hu, divergence;
    Varying<Across, Across> hw;
  };

  /// The force on the surface above a unit of wall, and the tension that pulls along it.
  template <class Number, class Across>
  struct Load {
    Number x, y;
    Across z;
    Number tension;
  };

  template <class Point>
  static Varying<typename Point::Number, typename Point::Across> varying(Point& point, Symbol a) {
    return {point(a), point(a.x()), point.across(a.z()), point(a.t())};
  }

  template <class Point>
  static Surface<typename Point::Number, typename Point::Across> surface(Point& point) {
    using symbols::wave;
    const auto [departure, x, z, t] = varying(point, wave);
    return {.h = 1 + departure,
            .over_h = 1 / (1 + departure),
            .x = x,
            .t = t,
            .xx = point(wave.xx()),
            .xt = point(wave.x().t()),
            .z = z,
            .xz = point.across(wave.xz()),
            .zz = point.across(wave.zz()),
            .zt = point.across(wave.z().t())};
  }

  // In place, since the compiler's copy of a whole struct is slow.
  template <class Point>
  void read_coefficients(Point& point, int j,
                         Coefficients<typename Point::Number, typename Point::Across>& c) const {
    c.hu = {DepthBasis::nusselt(j) + point(u_[j]), point(u_[j].x()), point.across(u_[j].z()),
            point(u_[j].t())};
    c.divergence = varying(point, d_[j]);
    c.hw = {point.across(w_[j]), point.across(w_[j].x()),
            as_across<typename Point::Across>(c.divergence.value - c.hu.x), point.across(w_[j].t())};
  }

  /// The gas's shear acts along the surface, and so lifts a slope too. Half the inertia was integrated by
  /// parts, which leaves a term at the surface that vanishes wherever mass is conserved.
  template <class Point, class Number, class Across>
  Load<Number, Across> load_on(Point& point, const Surface<Number, Across>& h,
                               const Coefficients<Number, Across>* coefficients, const Number& f) const {
    Number omega = f;
    for (int j = 0; j < 2; ++j) omega -= DepthBasis::flux(j) * coefficients[j].divergence.value;
    const Number leak = film_.reynolds / 2 * (omega - h.t);
    const Number x = point(symbols::shear_x) - leak * coefficients[0].hu.value * h.over_h;
    const Across z = point.across(symbols::shear_z) - leak * coefficients[0].hw.value * h.over_h;
    return {x, x * h.x + z * h.z - leak * omega, z, film_.tension / sqrt(1 + h.x * h.x + h.z * h.z)};
  }

  /// It touches only the polynomials that carry a flux, for only those move the surface.
  template <class Number, class Across>
  static void add_load(const Load<Number, Across>& load, const Surface<Number, Across>& h, int j,
                       Moments<Number, Across>& m) {
    m.a_x -= DepthBasis::at_surface(j) * h.over_h * (load.x + load.y * h.x);
    m.a_z -= DepthBasis::at_surface(j) * h.over_h * (load.z + load.y * h.z);
    m.p -= DepthBasis::flux(j) * load.y;
    m.c_x -= DepthBasis::flux(j) * load.tension * h.x;
    m.c_z -= DepthBasis::flux(j) * load.tension * h.z;
  }

  template <class Number, class Across>
  Flow<Number, Across> flow_at(int node, const Coefficients<Number, Across>* coefficients,
                               const Varying<Number, Across>& f) const {
    const DepthBasis::Value* psi = &basis_(node, 0);
    Flow<Number, Across> flow = {.omega = f};
    for (int j = 0; j < basis_.size(); ++j) {
      const Coefficients<Number, Across>& c = coefficients[j];
      accumulate(flow.omega, -psi[j].integral, c.divergence);
      accumulate(flow.hu, psi[j].value, c.hu);
      accumulate(flow.hw, psi[j].value, c.hw);
      flow.hu_s += psi[j].slope * c.hu.value;
      flow.hw_s += psi[j].slope * c.hw.value;
    }
    return flow;
  }

  template <class Number, class Across>
  Carrier<Number, Across> carrier_at(int node, const Coefficients<Number, Across>* coefficients,
                                     const Number& f) const {
    const DepthBasis::Value* psi = &at_heat_nodes_[std::size_t(node) * basis_.size()];
    Carrier<Number, Across> flow = {.omega = f};
    for (int j = 0; j < basis_.size(); ++j) {
      flow.hu += psi[j].value * coefficients[j].hu.value;
      flow.hw += psi[j].value * coefficients[j].hw.value;
      flow.omega -= psi[j].integral * coefficients[j].divergence.value;
    }
    return flow;
  }

  template <class Number, class Across>
  Moments<Number, Across> integrate(int j, const Integrands<Number, Across>* integrands) const {
    Moments<Number, Across> m = {};
    for (int node = 0; node < basis_.size() + 3; ++node) {
      const Integrands<Number, Across>& g = integrands[node];
      const DepthBasis::Value& psi = basis_.weighted(node, j);
      m.a_x += psi.value * g.a_x + psi.slope * g.a_x_slope;
      m.a_z += psi.value * g.a_z + psi.slope * g.a_z_slope;
      m.b_xx += psi.value * g.b_xx;
      m.b_xz += psi.value * g.b_xz;
      m.b_zx += psi.value * g.b_zx;
      m.b_zz += psi.value * g.b_zz;
      m.p += psi.value * g.p + psi.integral * g.p_integral;
      m.c_x += psi.integral * g.c_x;
      m.c_z += psi.integral * g.c_z;
    }
    return m;
  }

  FilmConstants film_;
  DepthBasis basis_;
  Heat heat_;
  std::vector<DepthBasis::Value> at_heat_nodes_;  // The flow's polynomials there.
  Symbol u_, w_, d_;
};

std::unique_ptr<Kernel> kernel(const Film& film, int ny, std::vector<Input> inputs, bool reversed) {
  return (marangoni_of(film) != 0 ? kernel_of<Physics<Energy>>
                                  : kernel_of<Physics<NoEnergy>>)(film, ny, std::move(inputs), reversed);
}

}  // namespace
}  // namespace navier_stokes

extern const ModelKind navier_stokes_model = {
    .name = "navier-stokes", .kernel = navier_stokes::kernel, .has_marangoni = true};

}  // namespace stillfilm
