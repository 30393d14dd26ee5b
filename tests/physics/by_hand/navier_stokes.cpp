// The weak form of docs/methods/solver.md about the flat film ū = 2s − s²: the Orr–Sommerfeld and Squire
// equations of one mode, with the surface conditions and blowing at the wall built in. For each test
// polynomial, in the perturbations G_i and S_i of the force and the stress,
//
//     0 = ∫ (G_x ψ + S_x ψ') ds + ik Π,   0 = ∫ (G_z ψ + S_z ψ') ds + il Π,
//     Π = ∫ (G_y Ψ + S_y ψ) ds + Ψ(1) σ h,   h_t = f − Σ Ψ_j(1) (ik U_j + il W_j).
#include "physics/by_hand/pencil.hpp"
#include "spectral/depth_basis.hpp"

namespace stillfilm::by_hand {
namespace {

// What one unknown, or the wall's blowing, contributes at one depth.
struct Disturbance {
  double h = 0;
  double f = 0;
  DepthBasis::Value hu{};
  DepthBasis::Value hw{};
};

// The parts of the equations at one depth. `momentum` multiplies the time derivative of the disturbance.
struct Balance {
  Complex momentum_x, momentum_y, momentum_z;
  Complex g_x, g_y, g_z;
  Complex s_x, s_y, s_z;
};

Balance linear_balance(const Disturbance& d, double s, Complex ik, Complex il, double re) {
  const double base = 2 * s - s * s;
  const double shear = 2 - 2 * s;
  const double u = d.hu.value - base * d.h;
  const double u_at_fixed_y = u - s * shear * d.h;
  const double w = d.hw.value;
  const Complex omega = d.f - ik * d.hu.integral - il * d.hw.integral;
  const Complex v = omega + ik * (s * base * d.h);

  const Complex tau_xx = 2 * u_at_fixed_y * ik;
  const Complex tau_zz = 2 * w * il;
  const Complex tau_yy = -tau_xx - tau_zz;
  const Complex tau_xz = il * u_at_fixed_y + ik * w;
  const Complex tau_xy = d.hu.slope - 2 * shear * d.h + ik * v;
  const Complex tau_yz = d.hw.slope + il * v;
  return {
      .momentum_x = re * u_at_fixed_y,
      .momentum_y = re * v,
      .momentum_z = re * w,
      .g_x = re * (ik * base * u + omega * shear) - 2 * d.h - ik * tau_xx - il * tau_xz,
      .g_y = re * base * ik * v - ik * (tau_xy + shear * d.h) - il * tau_yz,
      .g_z = re * base * w * ik - ik * tau_xz - il * tau_zz,
      .s_x = tau_xy,
      .s_y = tau_yy - s * shear * d.h * ik,
      .s_z = tau_yz,
  };
}

// Adds one quadrature point's share to a column of each matrix.
void add_tested(const DepthBasis& basis, const Balance& b, int point, Complex ik, Complex il, Complex* mass,
                Complex* stiffness) {
  const int ny = basis.size();
  for (int j = 0; j < ny; ++j) {
    const DepthBasis::Value& psi = basis.weighted(point, j);
    const Complex pressure_rate = b.momentum_y * psi.integral;
    const Complex pressure = b.g_y * psi.integral + b.s_y * psi.value;
    mass[1 + j] += b.momentum_x * psi.value + ik * pressure_rate;
    mass[1 + ny + j] += b.momentum_z * psi.value + il * pressure_rate;
    stiffness[1 + j] -= b.g_x * psi.value + b.s_x * psi.slope + ik * pressure;
    stiffness[1 + ny + j] -= b.g_z * psi.value + b.s_z * psi.slope + il * pressure;
  }
}

}  // namespace

Pencil navier_stokes(const FilmConstants& film, int ny, Complex k, Complex l) {
  const DepthBasis basis(ny);
  Pencil pencil(1 + 2 * ny);
  const Complex ik = imaginary_unit * k;
  const Complex il = imaginary_unit * l;

  for (int point = 0; point < basis.points(); ++point) {
    const auto add = [&](const Disturbance& d, Complex* mass, Complex* stiffness) {
      add_tested(basis, linear_balance(d, basis.node(point), ik, il, film.reynolds), point, ik, il, mass,
                 stiffness);
    };
    add({.h = 1}, &pencil.mass(0, 0), &pencil.stiffness(0, 0));
    add({.f = 1}, pencil.wall_rate.data(), pencil.wall.data());
    for (int j = 0; j < ny; ++j) {
      add({.hu = basis(point, j)}, &pencil.mass(0, 1 + j), &pencil.stiffness(0, 1 + j));
      add({.hw = basis(point, j)}, &pencil.mass(0, 1 + ny + j), &pencil.stiffness(0, 1 + ny + j));
    }
  }
  pencil.wall_rate *= -1;

  pencil.mass(0, 0) = 1;
  pencil.wall[0] = 1;
  pencil.flux_wall = 0;
  for (int j = 0; j < ny; ++j) {
    const double flux = DepthBasis::flux(j);
    pencil.flux[1 + j] = flux;
    pencil.stiffness(0, 1 + j) = -ik * flux;
    pencil.stiffness(0, 1 + ny + j) = -il * flux;
    pencil.stiffness(1 + j, 0) -= ik * flux * film.stiffness(k, l);
    pencil.stiffness(1 + ny + j, 0) -= il * flux * film.stiffness(k, l);
  }
  return pencil;
}

}  // namespace stillfilm::by_hand
