// A jet of air onto the surface. Its amplitude a is the peak of its pressure, and its shear points outwards:
//
//     p = a exp(−r²/2σ²),   τ = shear p √e r/σ = −shear σ √e ∇p.
#include <numbers>

#include "physics/actuators/actuator_kind.hpp"

namespace stillfilm {
namespace {

double length_of_shear(double shear, double sigma) { return shear * sigma * std::sqrt(std::numbers::e); }

std::vector<Input::Share> air_footprint(double shear, std::array<double, 2> sigmas) {
  return {{Load::pressure},
          {Load::shear_x, -length_of_shear(shear, sigmas[0]), 1, 0},
          {Load::shear_z, -length_of_shear(shear, sigmas[1]), 0, 1}};
}

// A film without inertia carries the flux τ/2 − ∇p/3.
double air_as_blowing(const Film& /*film*/, double shear, double sigma, double square) {
  return -square * (1.0 / 3 + length_of_shear(shear, sigma) / 2);
}

}  // namespace

extern const ActuatorKind air_jet_kind = {.name = "air-jet",
                                          .plural = "air jets",
                                          .footprint = air_footprint,
                                          .as_blowing = air_as_blowing,
                                          .peak = Measure::pressure,
                                          .least = 0,
                                          .why_no_less = "air cannot suck"};

}  // namespace stillfilm
