// Navier–Stokes in the unknowns h, U_j and W_j, where h u = Σ U_j ψ_j(s) and h w = Σ W_j ψ_j(s):
//
//     0 = h_t + Σ Ψ_j(1) D_j − f,   D_j = ∂x U_j + ∂z W_j,
//
// and for each ψ_j the two momentum equations of momentum.hpp, integrated by Gauss quadrature.
#pragma once

#include "physics/film_constants.hpp"
#include "physics/navier_stokes/momentum.hpp"
#include "physics/pseudospectral.hpp"
#include "spectral/depth_basis.hpp"

namespace stillfilm::navier_stokes {

/// The most polynomials, which sizes the kernel's arrays on the stack.
inline constexpr int max_polynomials = 64;

class Physics {
 public:
  Physics(const Film& film, int ny) : film_(film), basis_(ny), ny_(ny) {}

  const DepthBasis& basis() const { return basis_; }
  double reynolds() const { return film_.reynolds; }
  int u(int j) const { return 1 + j; }
  int w(int j) const { return 1 + ny_ + j; }
  int blowing() const { return 1 + 2 * ny_; }

  /// Sloped: h, h_z, h_t, f, then U_j, W_j, D_j for each j. Paired: (h_xx, h_zz), (h_zt, f_z), then (U_j,z,
  /// D_j,z) and (U_j,t, W_j,t) for each j, then f_t and the D_j,t two by two.
  Lines inputs() const { return {.sloped = 4 + 3 * ny_, .paired = 2 + 2 * ny_ + (ny_ + 2) / 2}; }
  /// For each j, sloped: A_x + ∂x(B_xx − B_zz), A_z + ∂x B_zx, P + B_zz + ∂x C_x. Paired: (B_xz, C_z).
  Lines outputs() const { return {.sloped = 3 * ny_, .paired = ny_}; }

  void input_spectra(const StepModes& y, Strided<Pack> out) const {
    const int pairs = inputs().sloped;
    out[0] = y[0];
    out[1] = y.d.z(y[0]);
    out[2] = y.rate(0);
    out[3] = y[blowing()];
    out[pairs] = y.d.xx(y[0]);
    out[pairs + 1] = y.d.zz(y[0]);
    out[pairs + 2] = y.d.z(y.rate(0));
    out[pairs + 3] = y.d.z(y[blowing()]);
    out[pairs + 4 + 4 * ny_] = y.rate(blowing());
    for (int j = 0; j < ny_; ++j) {
      const Pack hu = y[u(j)];
      const Pack hw = y[w(j)];
      const Pack divergence = y.d.x(hu) + y.d.z(hw);
      out[4 + 3 * j] = hu;
      out[5 + 3 * j] = hw;
      out[6 + 3 * j] = divergence;
      out[pairs + 4 + 4 * j] = y.d.z(hu);
      out[pairs + 5 + 4 * j] = y.d.z(divergence);
      out[pairs + 6 + 4 * j] = y.rate(u(j));
      out[pairs + 7 + 4 * j] = y.rate(w(j));
      out[pairs + 5 + 4 * ny_ + j] = y.d.x(y.rate(u(j))) + y.d.z(y.rate(w(j)));
    }
  }

  void at_points(RowPoints<const Pack> in, RowPoints<Pack> out) const {
    const int pairs = inputs().sloped;
    const Surface h = surface(in);
    const Varying f = {in[3].first, in[3].second, in[pairs + 1].second, in[pairs + 2 + 2 * ny_].first};
    Coefficients coefficients[max_polynomials];
    for (int j = 0; j < ny_; ++j) coefficients[j] = coefficients_of(j, in);

    Integrands integrands[max_polynomials + 3];
    for (int point = 0; point < ny_ + 3; ++point) {
      integrands[point] = momentum(flow_at(point, coefficients, f), h, basis_.node(point), film_.reynolds);
    }

    const Pack tension = film_.tension / sqrt(1 + h.x * h.x + h.z * h.z);
    for (int j = 0; j < ny_; ++j) {
      Moments m = integrate(j, integrands);
      if (const double flux = DepthBasis::flux(j); flux != 0) {
        m.p += flux * film_.gravity * (h.h - 1);
        m.c_x -= flux * tension * h.x;
        m.c_z -= flux * tension * h.z;
      }
      out.set(3 * j, m.a_x, m.b_xx - m.b_zz);
      out.set(3 * j + 1, m.a_z, m.b_zx);
      out.set(3 * j + 2, m.p + m.b_zz, m.c_x);
      out.set(3 * ny_ + j, m.b_xz, m.c_z);
    }
  }

  void residual(const StepModes& y, Strided<const Pack> terms, Strided<Pack> out) const {
    Pack mass = y.rate(0) - y[blowing()];
    for (int j = 0; j < 2; ++j) mass += DepthBasis::flux(j) * (y.d.x(y[u(j)]) + y.d.z(y[w(j)]));
    out[0] = mass;
    for (int j = 0; j < ny_; ++j) {
      const Pack pressure = terms[3 * j + 2] + y.d.z(terms[3 * ny_ + 2 * j + 1]);
      out[u(j)] = terms[3 * j] + y.d.z(terms[3 * ny_ + 2 * j]) + y.d.x(pressure);
      out[w(j)] = terms[3 * j + 1] + y.d.z(pressure);
    }
  }

 private:
  struct Coefficients {
    Varying hu, hw, divergence;
  };

  Surface surface(RowPoints<const Pack> in) const {
    const auto [wave, h_x] = in[0];
    const auto [h_z, h_xz] = in[1];
    const auto [h_t, h_xt] = in[2];
    const auto [h_xx, h_zz] = in[inputs().sloped];
    return {1 + wave, 1 / (1 + wave), h_x, h_z, h_t, h_xx, h_xz, h_zz, h_xt, in[inputs().sloped + 1].first};
  }

  Coefficients coefficients_of(int j, RowPoints<const Pack> in) const {
    const int pairs = inputs().sloped;
    const auto [hu, hu_x] = in[4 + 3 * j];
    const auto [hw, hw_x] = in[5 + 3 * j];
    const auto [d, d_x] = in[6 + 3 * j];
    const auto [hu_z, d_z] = in[pairs + 2 + 2 * j];
    const auto [hu_t, hw_t] = in[pairs + 3 + 2 * j];
    const LineValues d_t = in[pairs + 2 + 2 * ny_ + (j + 1) / 2];
    return {{DepthBasis::nusselt(j) + hu, hu_x, hu_z, hu_t},
            {hw, hw_x, d - hu_x, hw_t},
            {d, d_x, d_z, j % 2 == 0 ? d_t.second : d_t.first}};
  }

  static void accumulate(Varying& total, double weight, const Varying& term) {
    total.value += weight * term.value;
    total.x += weight * term.x;
    total.z += weight * term.z;
    total.t += weight * term.t;
  }

  Flow flow_at(int point, const Coefficients* coefficients, const Varying& f) const {
    const DepthBasis::Value* psi = &basis_(point, 0);
    Flow flow = {.omega = f};
    for (int j = 0; j < ny_; ++j) {
      const Coefficients& c = coefficients[j];
      accumulate(flow.omega, -psi[j].integral, c.divergence);
      accumulate(flow.hu, psi[j].value, c.hu);
      accumulate(flow.hw, psi[j].value, c.hw);
      flow.hu_s += psi[j].slope * c.hu.value;
      flow.hw_s += psi[j].slope * c.hw.value;
    }
    return flow;
  }

  Moments integrate(int j, const Integrands* integrands) const {
    Moments m = {};
    for (int point = 0; point < ny_ + 3; ++point) {
      const Integrands& g = integrands[point];
      const DepthBasis::Value& psi = basis_.weighted(point, j);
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
  int ny_;
};

}  // namespace stillfilm::navier_stokes
