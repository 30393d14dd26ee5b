#include "simulation/diagnosis.hpp"

#include <fmt/core.h>

namespace stillfilm {
namespace {

// Below this thickness forces that the models lack would decide what happens.
constexpr double rupture_thickness = 0.02;
constexpr double blow_up_thickness = 100;

// The largest harmless rms of the top quarter of the modes, and of the last polynomial, relative to the
// waves.
constexpr double largest_tail = 2e-3;
constexpr double largest_depth_tail = 2e-2;

std::string grid_advice(const Plant& plant) {
  return plant.grid.nz() > 1 ? "grid.nx and grid.nz" : "grid.nx";
}

}  // namespace

bool intact(const HeightRange& range) {
  return 1 + range.low > rupture_thickness && 1 + range.high < blow_up_thickness;
}

std::string explain_breakdown(const Plant& plant, double time, const HeightRange& range, double amplitude) {
  const std::string when =
      fmt::format("at t = {:.6g}, with h from {:.3g} to {:.3g}", time, 1 + range.low, 1 + range.high);
  const bool thin = 1 + range.low < 0.2;
  if (const std::string_view title = kind_of(plant.model).blows_up_as;
      !title.empty() && !(thin && range.high < 1)) {
    return fmt::format(
        "{} blew up {}. Its waves really do grow without bound at moderate "
        "Reynolds numbers, and no step or grid prevents it. Set simulation.model to "
        "\"weighted-residual\" or \"navier-stokes\", or lower film.reynolds from {:.6g}.",
        title, when, plant.film.reynolds);
  }
  if (amplitude > 0) {
    return fmt::format(
        "{} {}. The likely cause is too strong {}: the largest amplitude was {:.3g}. "
        "Set actuators.limit below that, weaken the law (a lower control.weight or control.gain), "
        "or raise actuators.width; `stillfilm check` shows whether the law is stable.",
        thin ? "The film ruptured" : "A step could not converge, however short,", when,
        thin ? "suction" : "forcing", amplitude);
  }
  if (plant.film.angle_rad > pi / 2) {
    return fmt::format(
        "The hanging film {} {}. The likely cause is a drop that is about to fall, which a single-valued "
        "surface cannot follow. Start control sooner (simulation.start), lower the angle, or raise {}.",
        thin ? "ruptured" : "broke down", when, grid_advice(plant));
  }
  return fmt::format(
      "{} {}. The likely cause is a wave too steep for the grid. Raise {}, or start from smaller "
      "initial.waves.",
      thin ? "The film ruptured" : "A step could not converge, however short,", when, grid_advice(plant));
}

std::optional<std::string> resolution_warning(const Plant& plant, double time, const Stepper& stepper) {
  const FourierGrid& grid = plant.grid;
  const ModeArray& film = stepper.film();

  double waves = 0, tail_x = 0, tail_z = 0, tail_y = 0;
  for (int n = 0; n <= grid.max_n(); ++n) {
    for (int m = -grid.max_m(); m <= grid.max_m(); ++m) {
      const auto power = [&](int component) {
        return FourierGrid::multiplicity({n, m}) * std::norm(film.modes(n, component)[grid.index({0, m})]);
      };
      waves += power(0);
      if (4 * n > 3 * grid.max_n()) tail_x += power(0);
      if (4 * std::abs(m) > 3 * grid.max_m()) tail_z += power(0);
    }
  }
  for (const auto& field : stepper.layout().fields) {
    const int last = stepper.layout().find(field.name) + field.components - 1;
    for (int n = 0; n <= grid.max_n() && field.components > 1; ++n) {
      const double weight = FourierGrid::multiplicity({n, 0}) * std::pow(stepper.scale(last), 2);
      for (int m = 0; m < grid.nz(); ++m) tail_y += weight * std::norm(film.modes(n, last)[m]);
    }
  }
  // Waves this small do not interact, so each mode is exact whatever the grid.
  if (waves < 1e-6) return std::nullopt;

  const auto warning = [&](const char* key, int value, double share) {
    return fmt::format(
        "{} = {} is too coarse: at t = {:.6g} its finest modes hold {:.2g}% of the waves' rms. "
        "Raise it, and see whether the results change.",
        key, value, time, 100 * share);
  };
  const double share_x = std::sqrt(tail_x / waves);
  const double share_z = std::sqrt(tail_z / waves);
  const double share_y = std::sqrt(tail_y / waves);
  if (share_x > largest_tail && share_x >= share_z) return warning("grid.nx", grid.nx(), share_x);
  if (share_z > largest_tail) return warning("grid.nz", grid.nz(), share_z);
  if (share_y > largest_depth_tail) return warning("grid.ny", plant.ny, share_y);
  return std::nullopt;
}

}  // namespace stillfilm
