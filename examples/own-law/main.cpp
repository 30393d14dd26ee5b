// Plugs a feedback law of your own into the Navier–Stokes solver: on–off valves, each of which reads one
// sensor. Such a law is not linear, so no gain can express it. The film is two-dimensional, and takes a few
// seconds. After `make`:
//
//     cmake --install build --prefix ~/.local
//     cmake -S examples/own-law -B build/own-law -DCMAKE_PREFIX_PATH=$HOME/.local
//     cmake --build build/own-law
//     build/own-law/own_law results/own-law

#include <cmath>
#include <iostream>
#include <stillfilm/stillfilm.hpp>

namespace {

// Sensors and actuators share a grid, so sensor i sits over actuator i.
constexpr std::string_view film_case = R"(
grid.nz = 1
grid.ny = 10
actuators.grid = [8, 1]
sensors.grid = [8, 1]
sensors.interval = 0.1
)";

/// Sucks under a crest, blows under a trough, and shuts where the film is flat enough.
void switch_valves(const stillfilm::Surface& surface, std::span<double> amplitudes) {
  constexpr double flow = 0.1;
  constexpr double dead_band = 0.005;
  for (std::size_t i = 0; i < amplitudes.size(); ++i) {
    const double excess = surface.readings[i] - 1;
    amplitudes[i] = std::abs(excess) < dead_band ? 0 : -std::copysign(flow, excess);
  }
}

}  // namespace

int main(int argc, char** argv) {
  if (argc != 2) {
    std::cerr << "usage: own_law DIRECTORY\n";
    return 2;
  }
  try {
    const stillfilm::Case c = stillfilm::parse_case(film_case);
    const stillfilm::Monitor monitor{.warn = [](const std::string& text) { std::cerr << text << '\n'; }};
    const stillfilm::Summary summary =
        stillfilm::run(c, {.directory = argv[1], .overwrite = true}, {.law = switch_valves}, monitor);
    std::cout << "The rms of h - 1 ends at " << summary.number("run.final_rms") << ". See " << argv[1]
              << "/report.html\n";
  } catch (const stillfilm::Error& error) {
    std::cerr << error.what() << '\n';
    return 1;
  }
}
