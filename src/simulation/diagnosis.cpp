#include "simulation/diagnosis.hpp"

#include <fmt/format.h>

#include <algorithm>

#include "physics/scales.hpp"

namespace stillfilm {
namespace {

// Below this thickness forces that the models lack would decide what happens.
constexpr double rupture_thickness = 0.02;
constexpr double blow_up_thickness = 100;
constexpr double thin_thickness = 0.2;
// That of a cosine with four points.
constexpr double sharpest_trough = 0.5;

std::string grid_advice(const Plant& plant) {
  return plant.grid.nz() > 1 ? "grid.nx and grid.nz" : "grid.nx";
}

/// How much of its depth the film regains one point away from `at`. A trough that the grid holds regains
/// little, and a pit one cell wide all of it.
double sharpness(const FourierGrid& grid, const Field& h, int at) {
  const int nx = grid.nx(), size = grid.field_size(), row = at / nx * nx;
  const double along = h[row + (at + 1) % nx] + h[row + (at + nx - 1) % nx],
               across = h[(at + nx) % size] + h[(at + size - nx) % size];
  return (std::max(along, across) / 2 - h[at]) / -h[at];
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

std::string explain_breakdown(const Plant& plant, const LastFilm& film, const std::optional<Guard>& guard,
                              std::string_view way_to_smaller_waves) {
  const Scales si(plant.film);
  const int thinnest = static_cast<int>(std::ranges::min_element(film.h) - film.h.begin());
  const HeightRange range{film.h[thinnest], std::ranges::max(film.h)};
  const std::string when = fmt::format("at t = {}, with h from {} to {}", si.time_text(film.time, 6),
                                       si.length_text(1 + range.low), si.length_text(1 + range.high));
  const bool thin = 1 + range.low<thin_thickness, hangs = plant.film.angle_rad> pi / 2;
  const bool pit = thin && sharpness(plant.grid, film.h, thinnest) > sharpest_trough;
  // Viscosity alone takes for ever to drain a film that lies on its wall.
  const bool by_air = film.measure >= Measure::pressure && film.amplitude > 0;
  const bool sucked = thin && (film.f[thinnest] < -0.01 || by_air),
             ruptures = thin && !pit && (sucked || hangs || film.draught);
  const char* ending = !ruptures ? "The computation failed"
                       : 1 + range.low <= rupture_thickness
                           ? "The film ruptured"
                           : "The film all but ruptured: it became too thin to compute";
  const char* cause =
      pit    ? "The thinnest place is a pit about one grid cell wide, which is the grid's and not the film's"
      : thin ? "Nothing there drains the film, so the fault is the grid's"
             : "A step could not converge, however short";
  if (const std::string_view title = kind_of(plant.model).blows_up_as;
      !title.empty() && !(thin && range.high < 1)) {
    return fmt::format(
        "{} blew up {}. Its waves really do grow without bound at moderate "
        "Reynolds numbers, and no step or grid prevents it. Set simulation.model to "
        "\"weighted-residual\" or \"navier-stokes\", or lower film.reynolds from {:.6g}.",
        title, when, plant.film.reynolds);
  }
  if (film.amplitude > 0 && (sucked || !ruptures)) {
    const std::string remedy =
        guard ? fmt::format(
                    "The guard of control.floor = {} did not prevent it: raise the floor, give it better "
                    "sensors, read sooner, or raise {}. You may also set",
                    si.length_text(guard->floor), grid_advice(plant))
              : "Turn on the guard with control.floor = 0.3. You may also set";
    return fmt::format(
        "{} {}. {}The likely cause is too strong {}: the largest amplitude was {}. "
        "{} actuators.limit below that amplitude, weaken the law (a lower control.weight or control.gain), "
        "or widen the jets; `stillfilm check` shows whether the law is stable.",
        ending, when, ruptures ? "" : fmt::format("{}: raise {}. ", cause, grid_advice(plant)),
        by_air   ? "air"
        : sucked ? "suction"
                 : "forcing",
        si.amplitude_text(film.amplitude, film.measure), remedy);
  }
  if (film.draught && thin) {
    return fmt::format(
        "{} {}. The likely cause is the draught: lower the pressures of draught.schedule, or raise {}.",
        ending, when, grid_advice(plant));
  }
  if (hangs) {
    return fmt::format(
        "{} {}. The likely cause is a drop that is about to fall from the hanging film, which a "
        "single-valued "
        "surface cannot follow. Start control sooner (simulation.start), lower the angle, or raise {}.",
        ending, when, grid_advice(plant));
  }
  return fmt::format("{} {}. {}. The likely cause is a wave too steep for the grid. Raise {}, or {}.", ending,
                     when, cause, grid_advice(plant), way_to_smaller_waves);
}

}  // namespace stillfilm
