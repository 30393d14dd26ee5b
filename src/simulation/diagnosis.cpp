#include "simulation/diagnosis.hpp"

#include <fmt/format.h>

#include "physics/scales.hpp"

namespace stillfilm {
namespace {

// Below this thickness forces that the models lack would decide what happens.
constexpr double rupture_thickness = 0.02;
constexpr double blow_up_thickness = 100;

std::string grid_advice(const Plant& plant) {
  return plant.grid.nz() > 1 ? "grid.nx and grid.nz" : "grid.nx";
}

}  // namespace

bool intact(const HeightRange& range) {
  return 1 + range.low > rupture_thickness && 1 + range.high < blow_up_thickness;
}

std::string explain_step_error(double error, double accuracy) {
  return fmt::format(
      "the errors of the time steps may add up to {} of the waves, although simulation.accuracy = {:g}. "
      "Large waves that last or keep changing gather errors, mostly in their phase. Lower it, and see "
      "whether the results change.",
      error < 1 ? fmt::format("{:.2g}%", std::min(99.0, 100 * error)) : "the whole", accuracy);
}

std::string explain_breakdown(const Plant& plant, double time, const HeightRange& range, double amplitude,
                              const std::optional<Guard>& guard) {
  const Scales si(plant.film);
  const std::string when = fmt::format("at t = {}, with h from {} to {}", si.time_text(time, 6),
                                       si.length_text(1 + range.low), si.length_text(1 + range.high));
  const bool thin = 1 + range.low < 0.2;
  const char* ending = 1 + range.low <= rupture_thickness ? "The film ruptured"
                       : thin ? "The film all but ruptured: it became too thin to compute"
                              : "A step could not converge, however short,";
  if (const std::string_view title = kind_of(plant.model).blows_up_as;
      !title.empty() && !(thin && range.high < 1)) {
    return fmt::format(
        "{} blew up {}. Its waves really do grow without bound at moderate "
        "Reynolds numbers, and no step or grid prevents it. Set simulation.model to "
        "\"weighted-residual\" or \"navier-stokes\", or lower film.reynolds from {:.6g}.",
        title, when, plant.film.reynolds);
  }
  if (amplitude > 0) {
    const std::string remedy =
        guard ? fmt::format(
                    "The guard of control.floor = {} did not prevent it: raise the floor, give it better "
                    "sensors, read sooner, or raise {}. You may also set",
                    si.length_text(guard->floor), grid_advice(plant))
              : "Turn on the guard with control.floor = 0.3. You may also set";
    return fmt::format(
        "{} {}. The likely cause is too strong {}: the largest amplitude was {}. "
        "{} actuators.limit below that amplitude, weaken the law (a lower control.weight or control.gain), "
        "or widen the jets; `stillfilm check` shows whether the law is stable.",
        ending, when, thin ? "suction" : "forcing", si.flow_text(amplitude, plant.grid.nz() == 1), remedy);
  }
  if (plant.film.angle_rad > pi / 2) {
    return fmt::format(
        "The hanging film {} {}. The likely cause is a drop that is about to fall, which a single-valued "
        "surface cannot follow. Start control sooner (simulation.start), lower the angle, or raise {}.",
        thin ? "ruptured" : "broke down", when, grid_advice(plant));
  }
  return fmt::format(
      "{} {}. The likely cause is a wave too steep for the grid. Raise {}, or {}.", ending, when,
      grid_advice(plant),
      plant.grid.open() ? "weaken the inlet's waves and noise" : "start from smaller initial.waves");
}

}  // namespace stillfilm
