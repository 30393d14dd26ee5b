// The flow inside a film, at the depths s = y/h. With h u = Σ U_j ψ_j(s) and h w = Σ W_j ψ_j(s),
//
//     v = f − Σ Ψ_j(s) (∂x U_j + ∂z W_j) + s (u h_x + w h_z),
//
// which is free of divergence. A model with no depth has the parabola that carries its fluxes.
#pragma once

#include <array>

#include "physics/model.hpp"
#include "stillfilm/flow.hpp"

namespace stillfilm {

/// U_j, less the flat film's, and W_j.
using Profiles = std::vector<std::array<Spectrum, 2>>;
Profiles profiles_of(const Plant& plant, const std::vector<Spectrum>& unknowns,
                     const std::array<Spectrum, 2>& fluxes);

/// Evenly spaced from the wall to the surface, in an odd number that holds `ny` polynomials.
std::vector<double> depth_levels(int ny);

/// From the model's unknowns, its fluxes q − 2/3 and r, and the blowing. The velocity is left out unless
/// `with_velocity`.
FilmFlow flow_inside(const Plant& plant, const std::vector<Spectrum>& unknowns,
                     const std::array<Spectrum, 2>& fluxes, const Spectrum& f, bool with_velocity);

}  // namespace stillfilm
