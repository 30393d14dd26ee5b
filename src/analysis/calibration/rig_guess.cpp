#include "analysis/calibration/rig_guess.hpp"

#include "physics/plate/surface_modes.hpp"

namespace stillfilm {

namespace {

GuessedWaves waves_on_film(Plant plant, const RigGuess& guess, int m, const LogSpectra& log) {
  constexpr int count = 96;
  const UnitChange& units = guess.units;
  const double spacing = log.frequency(log.bins()) / count;
  plant.film = guess.film;
  const std::vector<std::optional<SurfaceMode>> modes =
      surface_modes(plant, plant.grid.l(m) / units.length, spacing / units.time, count);
  GuessedWaves waves{ComplexVector::Zero(log.bins()), ComplexVector::Zero(log.bins())};
  for (long bin = 0; bin < log.bins(); ++bin) {
    // A cubic through the four nearest.
    const double place = log.frequency(bin) / spacing - 1;
    const int first = std::clamp(static_cast<int>(place) - 1, 0, count - 4);
    for (int i = first; i < first + 4; ++i) {
      const std::optional<SurfaceMode>& mode = modes[i];
      if (!mode) {
        waves.k[bin] = imaginary_unit;
        waves.launch[bin] = 0;
        break;
      }
      double weight = units.length;
      for (int j = first; j < first + 4; ++j) weight *= j == i ? 1 : (place - j) / (i - j);
      waves.k[bin] += weight * mode->k;
      waves.launch[bin] += weight / units.time * mode->launch;
    }
  }
  return waves;
}

}  // namespace

double flow_change_at(double x, const RigGuess& guess, const Rig& rig, const LogSpectra& log) {
  double added = 0;
  for (int jet = 0; jet < std::ssize(guess.jets); ++jet) {
    if (guess.jets[jet].x <= x && std::ranges::count(rig.pumps.dead, jet) == 0)
      added += guess.strength * log.mean_commands[jet];
  }
  return std::log(std::max(0.1, 1 + added * guess.units.flow(true) / (2.0 / 3 * rig.plant.grid.width())));
}

GuessedWaves guessed_waves(const Plant& plant, const RigGuess& guess, int m, const LogSpectra& log) {
  constexpr double factor = 1.001;
  GuessedWaves waves = waves_on_film(plant, guess, m, log);
  if (log.mean_commands.isZero(0)) return waves;
  const UnitChange more = UnitChange::to_other_liquid(factor, 1);
  const RigGuess fuller{with_other_liquid(guess.film, factor, 1),
                        {guess.units.length * more.length, guess.units.time * more.time}};
  const Eigen::ArrayXcd slope = (waves_on_film(plant, fuller, m, log).k - waves.k) / std::log(factor);
  // Either may have lost the wave.
  waves.k_by_flow = (slope.abs() < 10).select(slope, 0);
  return waves;
}

}  // namespace stillfilm
