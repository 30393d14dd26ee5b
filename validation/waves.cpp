// Prints the tables of travelling waves in docs/validation.md: convergence in nx, ny and dt, and a published
// wave:
//
//     build/validation_waves
#include <fmt/core.h>

#include "travelling_wave.hpp"

int main() {
  using namespace stillfilm;
  const auto print = [](const std::string& label, const TravellingWave& wave) {
    fmt::print("| {} | {:.6f} | {:.6f} | {:.6f} |\n", label, wave.speed, wave.max_h, wave.min_h);
  };
  const double settling = 400;
  fmt::print("| nx | ny | dt | Speed | max h | min h |\n|---|---|---|---|---|---|\n");
  Case c;
  c.simulation.tolerance = 1e-6;
  const auto row = [&](int nx, int ny, double dt) {
    c.grid = {nx, 1, ny};
    c.simulation.dt = dt;
    print(fmt::format("{} | {} | {}", nx, ny, dt), travelling_wave(c, settling));
  };
  for (const int nx : {24, 32, 48, 64, 96}) row(nx, 6, 0.1);
  for (const int ny : {3, 4, 8}) row(64, ny, 0.1);
  for (const double dt : {0.2, 0.05, 0.025}) row(64, 6, dt);
  print("64 | 6 | → 0", extrapolated_wave(c, settling));

  Case published = malamataris_case();
  published.simulation.dt = 0.05;
  fmt::print("\n| Wave | Speed | max h | min h |\n|---|---|---|---|\n");
  print("Malamataris et al., 7 Hz", extrapolated_wave(published, 1000));
}
