// A hole or a slot in the wall, which blows liquid into the film or sucks it out. Its amplitude is that flow.
#include "physics/actuators/actuator_kind.hpp"

namespace stillfilm {

extern const ActuatorKind wall_jet_kind = {.name = "wall-jet", .plural = "wall jets"};

}  // namespace stillfilm
