// The momentum balance of the film at one depth s = y/h. With ∂x and ∂z taken at fixed s, a and b summed
// over x and z, and τ = ∇u + ∇uᵀ,
//
//     u = U/h,   w = W/h,   Ω = f − ∫₀ˢ (U_x + W_z) ds,   v = Ω + s (h_x u + h_z w)
//     c = (u, v − s h_t, w),   K_ij = τ_ij − Re u_i c_j/2,   T_i = h_b K_ib,   S_i = K_iy − s T_i
//     I_i = Re [h ∂t u_i + (h_t u_i + h (u ∂x + w ∂z + (Ω − s h_t) ∂y) u_i)/2] − 2h δ_ix.
//
// Half of the advection is in I, and half in the flux K. In this skew-symmetric form it does no work on any
// grid. In I alone its aliasing feeds the shortest waves, and digs pits into steep films.
//
// Testing Navier–Stokes with a divergence-free velocity built on ψ removes the pressure, and leaves
//
//     0 = A_a + ∂b B_ab + ∂a (P + ∂b C_b)
//     A_a  = ∫ ψ [(I_a − T_a + h_a (s (I_y − T_y) + S_y))/h + s h_ab K_yb] + ψ' (S_a + s h_a S_y)/h
//     B_ab = −∫ ψ (K_ab + s h_a K_yb)
//     P    = ∫ (Ψ I_y + ψ S_y) + Ψ(1) 2 cotθ h
//     C_b  = −∫ Ψ h K_yb − Ψ(1) h_b / (Ca √(1 + |∇h|²))
#pragma once

#include "physics/kernel/zero.hpp"

// What a planar film lacks has the type Across.
namespace stillfilm::navier_stokes {

/// A quantity and its derivatives at fixed s.
template <class Number, class Across>
struct Varying {
  Number value, x;
  Across z;
  Number t;
};

template <class Number, class Across>
struct Surface {
  Number h, over_h;
  Number x, t, xx, xt;
  Across z, xz, zz, zt;
};

/// The flow at one depth.
template <class Number, class Across>
struct Flow {
  Varying<Number, Across> hu, omega;
  Varying<Across, Across> hw;
  Number hu_s;
  Across hw_s;
};

/// The integrands above. Those named after a slope go with ψ', `p_integral` and the c with Ψ, and the rest
/// with ψ.
template <class Number, class Across>
struct Integrands {
  Number a_x, a_x_slope, b_xx, p, p_integral, c_x;
  Across a_z, a_z_slope, b_xz, b_zx, b_zz, c_z;
};

/// The integrals A, B, P and C for one test polynomial.
template <class Number, class Across>
struct Moments {
  Number a_x, b_xx, p, c_x;
  Across a_z, b_xz, b_zx, b_zz, c_z;
};

template <class Number, class Across>
void accumulate(Varying<Number, Across>& total, double weight, const Varying<Number, Across>& term) {
  total.value += weight * term.value;
  total.x += weight * term.x;
  total.z += weight * term.z;
  total.t += weight * term.t;
}

template <class Own, class Number, class Across>
Varying<Own, Across> per_height(const Varying<Own, Across>& hu, const Surface<Number, Across>& h) {
  const Own u = hu.value * h.over_h;
  return {u, (hu.x - u * h.x) * h.over_h, (hu.z - u * h.z) * h.over_h, (hu.t - u * h.t) * h.over_h};
}

template <class Number, class Across>
Integrands<Number, Across> momentum(const Flow<Number, Across>& flow, const Surface<Number, Across>& h,
                                    double s, double reynolds) {
  const Varying<Number, Across> u = per_height(flow.hu, h);
  const Varying<Across, Across> w = per_height(flow.hw, h);
  const Varying<Number, Across> v = {
      flow.omega.value + s * (h.x * u.value + h.z * w.value),
      flow.omega.x + s * (h.xx * u.value + h.x * u.x + h.xz * w.value + h.z * w.x),
      flow.omega.z + s * (h.xz * u.value + h.x * u.z + h.zz * w.value + h.z * w.z),
      flow.omega.t + s * (h.xt * u.value + h.x * u.t + h.zt * w.value + h.z * w.t)};

  // Derivatives at fixed y are ∂a − s h_a ∂y.
  const Number tilt_x = s * h.x, u_y = flow.hu_s * (h.over_h * h.over_h);
  const Across tilt_z = s * h.z, w_y = flow.hw_s * (h.over_h * h.over_h);
  const Number stretch_x = u.x - tilt_x * u_y;
  const Across stretch_z = w.z - tilt_z * w_y;
  const Number v_y = -stretch_x - stretch_z;
  const Across tau_xz = u.z - tilt_z * u_y + w.x - tilt_x * w_y;
  const Number tau_xy = u_y + v.x - tilt_x * v_y;
  const Across tau_yz = w_y + v.z - tilt_z * v_y;

  // Each of these is I_i/h.
  const double half = reynolds / 2;
  const Number rise = flow.omega.value - s * h.t, swelling = h.t * h.over_h;
  const auto inertia = [&](const auto& a, const auto& a_y) {
    return reynolds * a.t + half * (swelling * a.value + u.value * a.x + w.value * a.z + rise * a_y);
  };
  const Number inertia_x = inertia(u, u_y) - 2, inertia_y = inertia(v, v_y);
  const Across inertia_z = inertia(w, w_y);

  const Number carried_x = half * u.value, carried_y = half * (v.value - s * h.t);
  const Across carried_z = half * w.value;
  const Number k_xx = 2 * stretch_x - u.value * carried_x, k_yx = tau_xy - v.value * carried_x;
  const Across k_zz = 2 * stretch_z - w.value * carried_z, k_yz = tau_yz - v.value * carried_z;
  const Across k_xz = tau_xz - u.value * carried_z;

  const Number t_x = h.x * k_xx + h.z * k_xz;
  const Number t_y = h.x * k_yx + h.z * k_yz;
  const Across t_z = h.x * k_xz + h.z * k_zz;
  const Number s_x = tau_xy - u.value * carried_y - s * t_x;
  const Number s_y = 2 * v_y - v.value * carried_y - s * t_y;
  const Across s_z = tau_yz - w.value * carried_y - s * t_z;
  const Number vertical = s * inertia_y + (s_y - s * t_y) * h.over_h;
  return {
      .a_x = inertia_x - t_x * h.over_h + h.x * vertical + s * (h.xx * k_yx + h.xz * k_yz),
      .a_x_slope = (s_x + tilt_x * s_y) * h.over_h,
      .b_xx = -k_xx - tilt_x * k_yx,
      .p = s_y,
      .p_integral = h.h * inertia_y,
      .c_x = -h.h * k_yx,
      .a_z = inertia_z - t_z * h.over_h + h.z * vertical + s * (h.xz * k_yx + h.zz * k_yz),
      .a_z_slope = (s_z + tilt_z * s_y) * h.over_h,
      .b_xz = -k_xz - tilt_x * k_yz,
      .b_zx = -k_xz - tilt_z * k_yx,
      .b_zz = -k_zz - tilt_z * k_yz,
      .c_z = -h.h * k_yz,
  };
}

}  // namespace stillfilm::navier_stokes
