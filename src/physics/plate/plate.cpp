#include "physics/plate/plate.hpp"

#include "physics/film_constants.hpp"
#include "physics/plate/spatial_waves.hpp"
#include "spectral/transform.hpp"

namespace stillfilm {
namespace {

constexpr double largest_amplification = 1e12;
// In powers of e, how much more the fringe takes than the plate gives.
constexpr double fringe_margin = 22;
double spacing(const FourierGrid& grid) { return grid.length() / grid.nx(); }

// A coarse grid could not hold a wave that died faster.
double fringe_strength(const Plant& plant) {
  return std::min(1.2, 1.2 / spacing(plant.grid)) * FilmConstants(plant.film).wave_speed() / 2;
}

// The fringe rises and falls as an error function of this width.
double fringe_ramp(const Plant& plant) {
  return std::max(2.5 * spacing(plant.grid), 3 / plant.plate.fringe_decay);
}

double lead_in(const FourierGrid& grid) { return -2 * InletStrip(grid).centre; }

// Finer sizes than quick_size() has, since all that the box holds beyond its needs is wasted.
int box_points(double needed) {
  for (int unit = 4;; unit *= 2) {
    for (const int factor : {16, 18, 20, 24, 25, 30}) {
      if (factor * unit >= needed) return factor * unit;
    }
  }
}

// How fast waves die along x, where the fringe is at full strength.
double decay_in_fringe(const SpatialWaves& waves, double strength, double speed, double l) {
  double low = 0, high = strength / speed;
  for (int i = 0; i < 6; ++i)
    (waves.growth_against(-(low + high) / 2, l) < strength ? low : high) = (low + high) / 2;
  return std::max(low, strength / (50 * speed));
}

}  // namespace

bool amplifies_round_off(const Plant& plant) {
  return plant.plate.growth * plant.grid.shown().length() > std::log(largest_amplification);
}

Plant as_open_plate(Plant plant) {
  plant.grid = plant.grid.shown();
  const SpatialWaves waves(plant);
  const double ridges = plant.grid.nz() > 1 ? waves.ridges() : 0;
  // A change of flow may have turned the waves round, and so brought them to a standstill on the way.
  PlateScales& scales =
      plant.plate = {.absolute = FilmConstants(plant.film).carries_uphill() != plant.grid.reversed()};
  for (const double l : ridges > 0 ? std::vector{0.0, ridges} : std::vector{0.0}) {
    const std::optional<GrowingBand> band = waves.band(l);
    if (band) scales.growth = std::max(scales.growth, band->peak.growth());
    if (band) scales.highest_frequency = std::max(scales.highest_frequency, band->high);
    scales.absolute = scales.absolute || waves.absolute(l);
  }
  scales.fringe_decay =
      decay_in_fringe(waves, fringe_strength(plant), FilmConstants(plant.film).wave_speed(), ridges);

  // Waves level off long before they have grown by more.
  const double gain = std::min(scales.growth * plant.grid.length(), std::log(largest_amplification));
  const double beyond =
      6 * fringe_ramp(plant) + (gain + fringe_margin) / scales.fringe_decay + lead_in(plant.grid);
  plant.grid = plant.grid.in_box(box_points(std::min(plant.grid.nx() + beyond / spacing(plant.grid), 1e8)));
  return plant;
}

double passage_time(const FourierGrid& grid, const Film& film) {
  return grid.shown().length() / FilmConstants(film).slowest_speed();
}

double flushing_time(const FourierGrid& grid, const Film& film) {
  return grid.shown().length() / std::max(std::abs(2.0 / 3 + film.wall_speed), FilmConstants::standing_speed);
}

InletStrip::InletStrip(const FourierGrid& grid)
    : sigma(std::max(1.5, 1.6 * spacing(grid))), centre(-5 * sigma) {}

std::vector<double> fringe_rates(const Plant& plant) {
  const FourierGrid& grid = plant.grid;
  const double ramp = fringe_ramp(plant);
  const double rise = grid.shown().length() + 4 * ramp, fall = grid.length() - lead_in(grid) - 2 * ramp;
  std::vector<double> rates(grid.nx());
  for (int i = 0; i < grid.nx(); ++i) {
    // The fall reaches a little beyond the end of the box, so x is counted from the middle of the plate.
    const double x = (i + (2 * i < grid.shown().nx() ? grid.nx() : 0)) * spacing(grid);
    rates[i] = fringe_strength(plant) * (std::erf((x - rise) / ramp) - std::erf((x - fall) / ramp)) / 2;
  }
  return rates;
}

Spectrum onto_plate(const Spectrum& field, const FourierGrid& source, const FourierGrid& target) {
  const double length = target.shown().length(), fade = std::max(2.0, 2 * spacing(target));
  const int last_m = std::min(source.max_m(), target.max_m());
  Field values(target.field_size());
  std::vector<Complex> across(2 * last_m + 1);
  for (int i = 0; i < target.nx(); ++i) {
    const double x = i * spacing(target) - (2 * i > target.nx() + target.shown().nx() ? target.length() : 0);
    const double kept = (std::erf(x / fade + 4) - std::erf((x - length) / fade - 4)) / 2;
    if (kept == 0) continue;
    const double there = source.reversed() == target.reversed() ? x : length - x;
    std::ranges::fill(across, 0);
    for (int n = 0; n <= source.max_n(); ++n) {
      const Complex turn = std::polar(kept * FourierGrid::multiplicity({n, 0}),
                                      source.k(n) * there * source.shown().length() / length);
      for (int m = -last_m; m <= last_m; ++m) across[m + last_m] += turn * field[source.index({n, m})];
    }
    for (int j = 0; j < target.nz(); ++j) {
      const Complex step = std::polar(1.0, 2 * pi * j / target.nz());
      Complex sum = 0;
      for (int slot = 2 * last_m; slot >= 0; --slot) sum = sum * step + across[slot];
      values[j * target.nx() + i] = (sum * std::pow(std::conj(step), last_m)).real();
    }
  }
  return Transform(target).to_spectrum(values);
}

}  // namespace stillfilm
