// Prints the tables of travelling waves in docs/validation.md: convergence in nx and ny, and a published
// wave:
//
//     build/validation_waves
#include <fmt/format.h>

#include "travelling_wave.hpp"

int main() {
  using namespace stillfilm;
  const auto print = [](const std::string& label, const SettledWave& wave) {
    fmt::print("| {} | {:.6f} | {:.6f} | {:.6f} |\n", label, wave.speed, wave.max_h, wave.min_h);
  };
  const double settling = 400;
  fmt::print("| nx | ny | Speed | max h | min h |\n|---|---|---|---|---|\n");
  Case c;
  c.simulation.accuracy = 1e-5;
  const auto row = [&](int nx, int ny) {
    c.grid = {nx, 1, ny};
    print(fmt::format("{} | {}", nx, ny), travelling_wave(c, settling));
  };
  for (const int nx : {24, 32, 48, 64, 96}) row(nx, 6);
  for (const int ny : {3, 4, 8}) row(64, ny);

  Case published = malamataris_case();
  published.simulation.accuracy = 1e-5;
  fmt::print("\n| Wave | Speed | max h | min h |\n|---|---|---|---|\n");
  print("Malamataris et al., 7 Hz", travelling_wave(published, 1000));
}
