#include "solvers/waves/travelling_wave.hpp"

#include <algorithm>
#include <cmath>

#include "solvers/residual.hpp"
#include "spectral/transform.hpp"

namespace stillfilm {

int states_in_plane(const Plant& plant) {
  return static_cast<int>(std::ranges::count(plant.layout().parities(), 1));
}

double TravellingWave::mean_flux() const {
  return 2.0 / 3 + output_of(plant, unknowns, Observable::q)[0].real();
}

double TravellingWave::rms() const {
  Spectrum waves = unknowns[0];
  waves[0] = 0;
  return std::sqrt(plant.grid.mean_product(waves, waves));
}

double TravellingWave::odd_product(const TravellingWave& other) const {
  double sum = 0;
  for (int n = crests; n <= plant.grid.max_n(); n += 2 * crests)
    sum += 2 * (unknowns[0][n] * std::conj(other.unknowns[0][n])).real();
  return sum;
}

void TravellingWave::centre() {
  const double shift = std::arg(-unknowns[0][crests]) / crests;
  for (Spectrum& field : unknowns) {
    for (int n = 0; n <= plant.grid.max_n(); ++n) field[n] *= std::polar(1.0, -n * shift);
  }
}

HeightRange TravellingWave::range() const {
  const FourierGrid fine = plant.grid.with_points(quick_size(std::max(8192, 32 * plant.grid.nx())), 1);
  const auto [low, high] =
      std::ranges::minmax(Transform(fine).to_field(fine.resample(unknowns[0], plant.grid)));
  return {low, high};
}

std::array<double, 2> TravellingWave::tails() const {
  const FourierGrid& grid = plant.grid;
  const auto share = [&](const Spectrum& field) {
    return std::sqrt(grid.mean_product(field, field)) / rms();
  };
  Spectrum finest = unknowns[0];
  // Only every crests-th mode holds anything.
  const int last = grid.max_n() / crests;
  std::fill_n(finest.begin(), 3 * last / 4 * crests + 1, 0);
  std::array<double, 2> shares = {share(finest), 0};
  if (!plant.layout().has_depth()) return shares;
  const StateLayout layout = plant.layout();
  for (const StateLayout::NamedField& field : layout.fields) {
    const int deepest = layout.find(field.name) + field.components - 1;
    if (field.components > 1)
      shares[1] = std::max(shares[1], layout.of_state[deepest].scale * share(unknowns[deepest]));
  }
  return shares;
}

std::vector<Spectrum> TravellingWave::unknowns_on(const FourierGrid& grid) const {
  std::vector<Spectrum> moved = unknowns;
  for (Spectrum& field : moved) field = grid.resample(field, plant.grid);
  return moved;
}

TravellingWave TravellingWave::on(int nx, int ny) const {
  TravellingWave wave = *this;
  wave.plant.grid = plant.grid.with_points(nx, 1);
  wave.plant.ny = ny;
  const StateLayout layout = wave.plant.layout();
  const std::vector<Spectrum> moved = unknowns_on(wave.plant.grid);
  wave.unknowns.assign(layout.states(), Spectrum(wave.plant.grid.spectrum_size()));
  for (const auto& [here, there] : layout.shared_with(plant.layout())) wave.unknowns[here] = moved[there];
  return wave;
}

}  // namespace stillfilm
