// A mode of the film behind a rig's actuators. The input of each group that lags becomes a state, after the
// film's own:
//
//     lag d(input)/dt = shape × command − input
#pragma once

#include "physics/actuators/jets.hpp"
#include "physics/modal_film.hpp"

namespace stillfilm {

/// dx/dt = a x + b u, with outputs c x, where u_g is Σ command_i exp(−i (k x_i + l z_i)) over the group g.
struct DrivenMode {
  ComplexMatrix a, b, c;
  ModalBlock block;  ///< Of a.
};

/// `film.block` is needed only if a group lags.
DrivenMode driven(FilmMode film, Mode mode, const ActuatorSet& actuators, std::span<const JetShape> shapes);

/// How long before the slowest group's commands those of this one act.
inline double lead_of(const ActuatorSet& actuators, int group) {
  return actuators.largest(&ActuatorGroup::delay) - actuators.groups[group].delay;
}

}  // namespace stillfilm
