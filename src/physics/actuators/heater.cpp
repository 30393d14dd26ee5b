// A heater in the wall. Its amplitude a is the peak rise of the wall's temperature, a exp(−r²/2σ²). It moves
// the film through the Marangoni stress alone.
#include "physics/actuators/actuator_kind.hpp"
#include "physics/transfer/scalar.hpp"

namespace stillfilm {
namespace {

std::vector<Input::Share> heater_footprint(double /*shear*/, std::array<double, 2> /*sigmas*/) {
  return {{Load::wall_temperature}};
}

// Without inertia, and with heat that only conducts, the flux is −M ∇T/2 and the surface feels 1/(1 + Bi).
double heater_as_blowing(const Film& film, double /*shear*/, double /*sigma*/, double square) {
  return film.heat ? -square * marangoni_of(film) / (2 * (1 + film.heat->surface)) : 0;
}

}  // namespace

extern const ActuatorKind heater_kind = {.name = "heater",
                                         .plural = "heaters",
                                         .footprint = heater_footprint,
                                         .as_blowing = heater_as_blowing,
                                         .peak = Measure::temperature,
                                         .least = 0,
                                         .why_no_less = "a heater cannot cool"};

}  // namespace stillfilm
