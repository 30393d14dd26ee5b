// The steady film that comes nearest to a target, and the amplitudes that hold it:
//
//     F(y, 0, f(a)) = 0,   no net flow,   with a chosen by least squares on h − target.
//
// The least squares use the flat film's steady response to the jets, −A⁻¹b for each mode, on the error of the
// nonlinear film. So none of the error that is left could be removed by that response.
#pragma once

#include "control/rig.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

struct SteadySurface {
  std::vector<Spectrum> unknowns;  ///< Of the rig's model; the first is h − 1.
  std::vector<double> amplitudes;  ///< The commands, to which the bias adds.
  double share = 1;  ///< Of the target that was aimed at. Less than 1 if no steady film was found for more.
  bool limited = false;  ///< Whether their bounds kept the amplitudes smaller.
};

/// The share of its bounds that steady amplitudes may take. The rest is left for the feedback.
inline constexpr double steady_share_of_limit = 0.8;

/// For the target of the rig's objective.
SteadySurface nearest_steady_surface(const Rig& rig, const Monitor& monitor);

/// The steady film under the bias alone, with the rig's faults.
SteadySurface dented_surface(const Rig& rig, const Monitor& monitor);

}  // namespace stillfilm
