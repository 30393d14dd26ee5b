#include "physics/transfer/scalar.hpp"

#include <cmath>

#include "physics/scales.hpp"

namespace stillfilm {

double prandtl_of(const Film& film) {
  const Heat& heat = film.heat.value();
  if (!film.fluid || !heat.heat_capacity || !heat.conductivity) return heat.prandtl;
  return film.fluid->viscosity * *heat.heat_capacity / *heat.conductivity;
}

double schmidt_of(const Film& film) {
  const Solute& solute = film.solute.value();
  if (!film.fluid || !solute.diffusivity) return solute.schmidt;
  return film.fluid->viscosity / (film.fluid->density * *solute.diffusivity);
}

double temperature_drop(const Film& film) {
  if (!film.heat || !film.heat->wall_temperature || !film.heat->gas_temperature) return 0;
  return *film.heat->wall_temperature - *film.heat->gas_temperature;
}

double marangoni_of(const Film& film) {
  if (!film.heat) return 0;
  if (!film.fluid || !film.heat->tension_slope) return film.heat->marangoni;
  return -*film.heat->tension_slope * temperature_drop(film) /
         (film.fluid->viscosity * surface_speed(*film.fluid, film.angle_rad));
}

Film without_liquid(Film film) {
  if (film.heat)
    film.heat = Heat{.prandtl = prandtl_of(film),
                     .surface = film.heat->surface,
                     .marangoni = marangoni_of(film),
                     .cells = film.heat->cells};
  if (film.solute) film.solute = Solute{.schmidt = schmidt_of(film), .cells = film.solute->cells};
  film.fluid.reset();
  return film;
}

std::vector<Scalar> scalars_of(const Film& film) {
  std::vector<Scalar> all;
  if (film.heat) {
    all.push_back({&heat_kind, film.reynolds * prandtl_of(film), true, film.heat->surface,
                   marangoni_of(film) != 0, film.heat->cells});
  }
  if (film.solute)
    all.push_back(
        {&solute_kind, film.reynolds * schmidt_of(film), false, HUGE_VAL, false, film.solute->cells});
  return all;
}

}  // namespace stillfilm
