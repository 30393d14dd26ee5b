// The balance of heat, for a film that it acts back on. With b = Bi/(1 + Bi) and the wall's own rise T_w,
//
//     T = 1 − b s + θ,   θ = T_w + Σ T_j ψ_j(s),   ω = Ω − s h_t,
//     J_a = h T_a − s h_a T_s − Pe U_a θ/2,   J_s = (T_s − s h_a (h T_a − s h_a T_s))/h − Pe ω θ/2,
//     I = Pe [h θ_t + (h_t θ + U_a θ_a + ω θ_s)/2 − b ω].
//
// Half of the advection is in the fluxes, as it is for momentum. Testing I = ∂a J_a + ∂s J_s with ψ/h² makes
// the equation go as inertia/h + conduction/h³, like the others:
//
//     0 = ∫ [ψ (I − 2 h_a J_a/h) + ψ' J_s]/h² − ∂a ∫ ψ J_a/h² + ψ(1) Bi √(1 + |∇h|²) T/h².
#pragma once

#include <algorithm>
#include <cmath>
#include <vector>

#include "physics/kernel/statement.hpp"
#include "physics/navier_stokes/momentum.hpp"
#include "physics/transfer/scalar.hpp"
#include "spectral/depth_basis.hpp"

namespace stillfilm::navier_stokes {

/// It sizes the kernel's arrays on the stack.
inline constexpr int most_polynomials = 64;

/// The friction is ∫ψ'² over ∫ψ² and the `inertia`, which is Re or Pe. It is times 4 because the ψ_j overlap,
/// so their stiffest mix has less inertia.
inline std::vector<StateLayout::Component> polynomials(const DepthBasis& basis, double inertia,
                                                       double of_flux) {
  std::vector<StateLayout::Component> all;
  for (int j = 0; j < basis.size(); ++j) {
    double square = 0;
    for (int i = 0; i < basis.points(); ++i) square += basis.weighted(i, j).value * basis(i, j).value;
    all.push_back(
        {std::sqrt(square), of_flux * DepthBasis::nusselt(j), 4 / ((2 * j + 1) * inertia * square)});
  }
  return all;
}

/// The flow at one depth, as heat needs it.
template <class Number, class Across>
struct Carrier {
  Number hu;
  Across hw;
  Number omega;
};

/// The force of the surface's tension along x and z, on a unit area of the wall.
template <class Number, class Across>
struct Pull {
  Number x;
  Across z;
};

class Energy {
 public:
  /// Heat diffuses more slowly than momentum, so its layers need more polynomials than the flow's `ny`.
  Energy(const Film& film, int ny, Statement& statement)
      : peclet_(film.reynolds * prandtl_of(film)),
        biot_(film.heat.value().surface),
        marangoni_(marangoni_of(film)),
        basis_(static_cast<int>(std::min<double>(
            most_polynomials, std::ceil(ny * std::max(1.0, 0.8 * std::pow(prandtl_of(film), 0.25)))))),
        t_(statement.field("T", polynomials(basis_, peclet_, 0))) {}

  const DepthBasis& basis() const { return basis_; }

  /// `carrier(node)` is the flow at that node of basis().
  template <class Point, class Number, class Across, class FlowAt>
  Pull<Number, Across> balance(Point& point, const Surface<Number, Across>& h, const FlowAt& carrier) const {
    const int count = basis_.size();
    const double drop = biot_ / (1 + biot_);
    const auto read = [&](Symbol a) {
      return Varying<Number, Across>{point(a), point(a.x()), point.across(a.z()), point(a.t())};
    };
    const Varying<Number, Across> wall = read(symbols::wall_warming);
    Varying<Number, Across> coefficients[most_polynomials];
    Varying<Number, Across> top = wall;
    for (int j = 0; j < count; ++j) {
      coefficients[j] = read(t_[j]);
      if (j == 0) accumulate(top, DepthBasis::at_surface(0), coefficients[0]);
    }

    const Number weight = h.over_h * h.over_h;
    Terms<Number, Across> terms[most_polynomials + 3];
    for (int node = 0; node < count + 3; ++node) {
      Varying<Number, Across> theta = wall;
      Number theta_s = {};
      for (int j = 0; j < count; ++j) {
        accumulate(theta, basis_(node, j).value, coefficients[j]);
        theta_s += basis_(node, j).slope * coefficients[j].value;
      }
      const double s = basis_.node(node), half = peclet_ / 2;
      const auto [hu, hw, omega] = carrier(node);
      const Number rise = omega - s * h.t, t_s = theta_s - drop, carried = half * theta.value;
      const Number along = h.h * theta.x - s * h.x * t_s, j_x = along - hu * carried;
      const Across across = h.h * theta.z - s * h.z * t_s, j_z = across - hw * carried;
      const Number j_s = (t_s - s * (h.x * along + h.z * across)) * h.over_h - rise * carried;
      const Number inertia = peclet_ * (h.h * theta.t - drop * rise) + h.t * carried +
                             half * (hu * theta.x + hw * theta.z + rise * theta_s);
      terms[node] = {weight * (inertia - 2 * h.over_h * (h.x * j_x + h.z * j_z)), weight * j_s, weight * j_x,
                     weight * j_z};
    }

    const Number area = sqrt(1 + h.x * h.x + h.z * h.z);
    for (int j = 0; j < count; ++j) {
      Number own = DepthBasis::at_surface(j) * biot_ * area * weight * (top.value + (1 - drop)), x = {};
      Across z = {};
      for (int node = 0; node < count + 3; ++node) {
        const DepthBasis::Value& psi = basis_.weighted(node, j);
        own += psi.value * terms[node].value + psi.slope * terms[node].slope;
        x -= psi.value * terms[node].x;
        z -= psi.value * terms[node].z;
      }
      point.add(t_[j], own);
      point.add(t_[j].x(), x);
      point.add(t_[j].z(), z);
    }
    // −M times the gradient of T within the surface, on the surface's area.
    const Number lifted = (h.x * top.x + h.z * top.z) * (1 / area);
    return {marangoni_ * (h.x * lifted - area * top.x), marangoni_ * (h.z * lifted - area * top.z)};
  }

 private:
  /// The integrands with ψ and with ψ', and the fluxes.
  template <class Number, class Across>
  struct Terms {
    Number value, slope, x;
    Across z;
  };

  double peclet_, biot_, marangoni_;
  DepthBasis basis_;
  Symbol t_;
};

/// For a film whose heat, if it has any, does not act on it.
struct NoEnergy {
  NoEnergy(const Film& /*film*/, int /*ny*/, Statement& /*statement*/) {}
};

}  // namespace stillfilm::navier_stokes
