// A real liquid's flat film of thickness h on a wall at the angle θ has
//
//     surface speed U = ρ g h² sinθ / 2μ,   flow rate 2Uh/3 per unit span,   Re = ρUh/μ,   Ca = μU/γ.
#pragma once

#include "stillfilm/case.hpp"

namespace stillfilm {

/// The thickness at which `fluid` carries `flow_rate`, in m²/s.
double thickness_for_flow_rate(const Fluid& fluid, double angle_rad, double flow_rate);

}  // namespace stillfilm
