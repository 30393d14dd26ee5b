// The momentum balance of the film at one depth s = y/h. With ∂x and ∂z taken at fixed s, a and b summed
// over x and z, and τ = ∇u + ∇uᵀ,
//
//     u = U/h,   w = W/h,   Ω = f − ∫₀ˢ (U_x + W_z) ds,   v = Ω + s (h_x u + h_z w)
//     I_i = Re h Du_i/Dt − 2h δ_ix,   T_i = h_b τ_ib,   S_i = τ_iy − s T_i.
//
// Testing Navier–Stokes with a divergence-free velocity built on ψ removes the pressure, and leaves
//
//     0 = A_a + ∂b B_ab + ∂a (P + ∂b C_b)
//     A_a  = ∫ ψ [(I_a − T_a + h_a (s (I_y − T_y) + S_y))/h + s h_ab τ_yb] + ψ' (S_a + s h_a S_y)/h
//     B_ab = −∫ ψ (τ_ab + s h_a τ_yb)
//     P    = ∫ (Ψ I_y + ψ S_y) + Ψ(1) 2 cotθ h
//     C_b  = −∫ Ψ h τ_yb − Ψ(1) h_b / (Ca √(1 + |∇h|²))
#pragma once

#include "core/simd.hpp"

namespace stillfilm::navier_stokes {

/// A quantity and its derivatives at fixed s.
struct Varying {
  Pack value, x, z, t;
};

struct Surface {
  Pack h, over_h;
  Pack x, z, t;
  Pack xx, xz, zz, xt, zt;
};

/// The flow at one depth.
struct Flow {
  Varying hu, hw, omega;
  Pack hu_s, hw_s;
};

/// The integrands above, grouped by the polynomial that multiplies them.
struct Integrands {
  Pack a_x, a_z, b_xx, b_xz, b_zx, b_zz, p;  ///< ψ
  Pack a_x_slope, a_z_slope;                 ///< ψ'
  Pack p_integral, c_x, c_z;                 ///< Ψ
};

inline Varying per_height(const Varying& hu, const Surface& h) {
  const Pack u = hu.value * h.over_h;
  return {u, (hu.x - u * h.x) * h.over_h, (hu.z - u * h.z) * h.over_h, (hu.t - u * h.t) * h.over_h};
}

inline Integrands momentum(const Flow& flow, const Surface& h, double s, double reynolds) {
  const Varying u = per_height(flow.hu, h);
  const Varying w = per_height(flow.hw, h);
  const Pack v_x = flow.omega.x + s * (h.xx * u.value + h.x * u.x + h.xz * w.value + h.z * w.x);
  const Pack v_z = flow.omega.z + s * (h.xz * u.value + h.x * u.z + h.zz * w.value + h.z * w.z);
  const Pack v_t = flow.omega.t + s * (h.xt * u.value + h.x * u.t + h.zt * w.value + h.z * w.t);

  // Derivatives at fixed y are ∂a − s h_a ∂y.
  const Pack tilt_x = s * h.x;
  const Pack tilt_z = s * h.z;
  const Pack u_y = flow.hu_s * (h.over_h * h.over_h);
  const Pack w_y = flow.hw_s * (h.over_h * h.over_h);
  const Pack stretch_x = u.x - tilt_x * u_y;
  const Pack stretch_z = w.z - tilt_z * w_y;
  const Pack v_y = -stretch_x - stretch_z;
  const Pack tau_xx = 2 * stretch_x;
  const Pack tau_zz = 2 * stretch_z;
  const Pack tau_xz = u.z - tilt_z * u_y + w.x - tilt_x * w_y;
  const Pack tau_xy = u_y + v_x - tilt_x * v_y;
  const Pack tau_yz = w_y + v_z - tilt_z * v_y;

  // Each of these is I_i/h.
  const Pack rise = flow.omega.value - s * h.t;
  const Pack inertia_x = reynolds * (u.t + u.value * u.x + w.value * u.z + rise * u_y) - 2;
  const Pack inertia_y = reynolds * (v_t + u.value * v_x + w.value * v_z + rise * v_y);
  const Pack inertia_z = reynolds * (w.t + u.value * w.x + w.value * w.z + rise * w_y);

  const Pack t_x = h.x * tau_xx + h.z * tau_xz;
  const Pack t_y = h.x * tau_xy + h.z * tau_yz;
  const Pack t_z = h.x * tau_xz + h.z * tau_zz;
  const Pack s_y = 2 * v_y - s * t_y;
  const Pack vertical = s * inertia_y + (s_y - s * t_y) * h.over_h;
  return {
      .a_x = inertia_x - t_x * h.over_h + h.x * vertical + s * (h.xx * tau_xy + h.xz * tau_yz),
      .a_z = inertia_z - t_z * h.over_h + h.z * vertical + s * (h.xz * tau_xy + h.zz * tau_yz),
      .b_xx = -tau_xx - tilt_x * tau_xy,
      .b_xz = -tau_xz - tilt_x * tau_yz,
      .b_zx = -tau_xz - tilt_z * tau_xy,
      .b_zz = -tau_zz - tilt_z * tau_yz,
      .p = s_y,
      .a_x_slope = (tau_xy - s * t_x + tilt_x * s_y) * h.over_h,
      .a_z_slope = (tau_yz - s * t_z + tilt_z * s_y) * h.over_h,
      .p_integral = h.h * inertia_y,
      .c_x = -h.h * tau_xy,
      .c_z = -h.h * tau_yz,
  };
}

/// The integrals A, B, P and C for one test polynomial.
struct Moments {
  Pack a_x, a_z, b_xx, b_xz, b_zx, b_zz, p, c_x, c_z;
};

}  // namespace stillfilm::navier_stokes
