// A pump in the film's own supply. Its amplitude is the extra flow for each unit of span, which the inlet's
// strip of wall blows. So it makes only plane waves.
#include "physics/actuators/actuator_kind.hpp"

namespace stillfilm {

extern const ActuatorKind inlet_kind = {
    .name = "inlet",
    .plural = "the inlet",
    .least = -2.0 / 3,
    .why_no_less = "the inlet can take no more than the film's whole flow",
    .placed = false};

}  // namespace stillfilm
