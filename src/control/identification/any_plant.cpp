#include "control/identification/any_plant.hpp"

#include <fmt/format.h>

#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

void require_alike(const std::vector<Recording>& logs) {
  if (logs.empty()) throw InputError("logs: give at least one pair of readings and commands");
  for (int number = 1; const Recording& log : logs) {
    const auto require = [&](bool condition, const std::string& rule) {
      if (condition) return;
      throw InputError(fmt::format("log {} has {} × {} readings and {} × {} commands: {}", number, log.rows(),
                                   log.readings.cols(), log.commands.rows(), log.commands.cols(), rule));
    };
    require(log.readings.size() > 0 && log.commands.size() > 0, "neither may be empty");
    require(log.commands.rows() == log.rows(), "each must have a row for each sample");
    require(log.readings.cols() == logs[0].readings.cols() && log.commands.cols() == logs[0].commands.cols(),
            "every log must have the columns of the first");
    require(log.commands.allFinite(), "every command must be finite");
    ++number;
  }
}

/// Takes the readings to a mean of 0 and an rms of 1.
Readout standardise(std::vector<Recording>& logs) {
  Readout readout;
  for (long i = 0; i < logs[0].readings.cols(); ++i) {
    const auto mean_of = [&](const auto& function) {
      double sum = 0, count = 0;
      for (const Recording& log : logs) {
        for (const double reading : log.readings.col(i)) {
          sum += std::isfinite(reading) ? function(reading) : 0;
          count += std::isfinite(reading) ? 1 : 0;
        }
      }
      return sum / std::max(count, 1.0);
    };
    const double level = readout.levels.emplace_back(mean_of([](double reading) { return reading; }));
    const double rms = std::sqrt(mean_of([&](double reading) { return std::pow(reading - level, 2); }));
    const double spread = readout.spreads.emplace_back(rms > 1e-13 * std::abs(level) ? rms : 1);
    for (Recording& log : logs) log.readings.col(i) = (log.readings.col(i).array() - level) / spread;
  }
  return readout;
}

Matrix backcast_of(const std::vector<Recording>& logs, long lags) {
  const long sensors = logs[0].readings.cols();
  Matrix now = 1e-6 * Matrix::Identity(sensors, sensors), earlier = Matrix::Zero(sensors, lags * sensors);
  for (const Recording& log : logs) {
    const long rows = log.rows() - lags;
    if (rows <= 0) continue;
    const Matrix readings = log.readings.array().isFinite().select(log.readings, 0),
                 first = readings.bottomRows(rows).transpose();
    now += first * readings.bottomRows(rows);
    for (long i = 0; i < lags; ++i)
      earlier.middleCols(i * sensors, sensors) += first * readings.middleRows(i, rows);
  }
  return solve_real(now, earlier).transpose();
}

/// They have no places, so they stand at their numbers.
std::vector<Point> numbered_points(long count) {
  std::vector<Point> points(count);
  for (long i = 0; i < count; ++i) points[i].x = static_cast<double>(i + 1);
  return points;
}

}  // namespace

ControllerModel controller_for_any_plant(std::vector<Recording> logs, const std::vector<int>& protect,
                                         std::optional<double> limit, const Monitor& monitor) {
  constexpr long most_lags = 400;
  require_alike(logs);
  const long sensors = logs[0].readings.cols(), jets = logs[0].commands.cols();
  if (limit && !(*limit > 0 && std::isfinite(*limit)))
    throw InputError(fmt::format("limit = {}: must be positive and finite", *limit));
  Vector importance = Vector::Constant(sensors, protect.empty() ? 1 : 0);
  for (const int sensor : protect) {
    if (sensor < 1 || sensor > sensors)
      throw InputError(
          fmt::format("protect holds {}: it must count the readings from 1 to {}", sensor, sensors));
    importance[sensor - 1] = 1;
  }
  Readout readout = standardise(logs);
  importance.array() *= Vector::Map(readout.spreads.data(), sensors).array().square();

  LearntLaw law = learn_law(
      logs, {{{Members::all(jets), Members::all(sensors), importance, most_lags}}, {}, limit}, monitor);
  const LearntStage& stage = law.stages[0];
  if (std::ssize(stage.idle) == jets) {
    const double guess = std::max(10 * stage.dither, 0.2 * limit.value_or(0));
    throw InputError(fmt::format(
        "the logs have too little dither to show what the commands do: its rms is {:.2g}. Add white noise to "
        "every command{}",
        stage.dither,
        std::isfinite(stage.needed) ? fmt::format(", with an rms of about {:.2g}", stage.needed)
        : guess > 0                 ? fmt::format(", with an rms of at least {:.2g}", guess)
                    : ", large enough to move the protected readings as much as they move by themselves"));
  }
  doubt_stage(stage, "these logs", monitor);
  readout.backcast = backcast_of(logs, stage.lags);
  const FourierGrid grid({static_cast<double>(sensors + jets + 1), 1}, 3, 1);
  return {.grid = grid,
          .actuators = {grid, numbered_points(jets)},
          .sensors = Lattice(grid, numbered_points(sensors)),
          .timing = {1},
          .groups = {{{.limit = limit}}},
          .form = std::move(law.form),
          .identified = true,
          .readout = std::move(readout)};
}

}  // namespace stillfilm
