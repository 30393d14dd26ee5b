#include "analysis/calibration/rig_guess.hpp"

#include "physics/plate/surface_modes.hpp"

namespace stillfilm {

namespace {

GuessedWaves waves_on_film(Plant plant, const RigGuess& guess, int m, const LogSpectra& log) {
  constexpr int count = 96;
  const UnitChange& units = guess.units;
  const double spacing = log.frequency(log.bins()) / count;
  plant.film = guess.film;
  plant.inputs = stretched(plant.inputs, units.length);
  // The first input is a speed, and the others are pressures.
  ComplexRow factors = ComplexRow::Constant(std::ssize(plant.inputs), units.stress);
  factors[0] = units.length / units.time;
  const std::vector<std::optional<SurfaceMode>> modes =
      surface_modes(plant, plant.grid.l(m) / units.length, spacing / units.time, count);
  GuessedWaves waves{ComplexVector::Zero(log.bins()), ComplexMatrix::Zero(log.bins(), factors.size())};
  for (long bin = 0; bin < log.bins(); ++bin) {
    // A cubic through the four nearest.
    const double place = log.frequency(bin) / spacing - 1;
    const int first = std::clamp(static_cast<int>(place) - 1, 0, count - 4);
    for (int i = first; i < first + 4; ++i) {
      const std::optional<SurfaceMode>& mode = modes[i];
      if (!mode) {
        waves.k[bin] = imaginary_unit;
        waves.launch.row(bin).setZero();
        break;
      }
      double weight = units.length;
      for (int j = first; j < first + 4; ++j) weight *= j == i ? 1 : (place - j) / (i - j);
      waves.k[bin] += weight * mode->k;
      waves.launch.row(bin) += weight / units.length * factors.cwiseProduct(mode->launch);
    }
  }
  return waves;
}

}  // namespace

double flow_change_at(double x, const RigGuess& guess, const Rig& rig, const LogSpectra& log) {
  double added = 0;
  for (int jet = 0; jet < std::ssize(guess.jets); ++jet) {
    const ActuatorGroup& group = guess.actuators.of(jet);
    if (guess.jets[jet].x <= x && !group.dry())
      added +=
          guess.actuators.share(jet) * group.volume(rig.plant.grid) * (group.bias + log.mean_commands[jet]);
  }
  return std::log(std::max(
      0.1, 1 + added * guess.units.amplitude(Measure::flow_per_span) / (2.0 / 3 * rig.plant.grid.width())));
}

GuessedWaves guessed_waves(const Plant& plant, const RigGuess& guess, int m, const LogSpectra& log) {
  constexpr double factor = 1.001;
  GuessedWaves waves = waves_on_film(plant, guess, m, log);
  if (log.mean_commands.isZero(0) && !guess.actuators.biased()) return waves;
  const UnitChange more = UnitChange::to_other_liquid(factor, 1);
  const RigGuess fuller{
      with_other_liquid(guess.film, factor, 1),
      {guess.units.length * more.length, guess.units.time * more.time, guess.units.stress * more.stress}};
  const Eigen::ArrayXcd slope = (waves_on_film(plant, fuller, m, log).k - waves.k) / std::log(factor);
  // Either may have lost the wave.
  waves.k_by_flow = (slope.abs() < 10).select(slope, 0);
  return waves;
}

}  // namespace stillfilm
