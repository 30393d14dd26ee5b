#include "analysis/calibration/levels.hpp"

#include "physics/plate/inlet_flow.hpp"
#include "physics/plate/plate.hpp"

namespace stillfilm {
namespace {

Vector mean_power(const ComplexMatrix& spectra) { return spectra.rowwise().squaredNorm() / spectra.cols(); }

/// The square of each bin at `x`, for an inlet whose noise is 1. It is 0 near a forced wave and the cutoff.
Vector unit_spectrum(const RigFit& fit, const Rig& rig, const LogSpectra& log, double x) {
  const UnitChange& units = fit.guess.units;
  const Rig own = converted(rig, fit.guess.film, units);
  const InletFlow flow(own.plant, {.noise = 1, .cutoff = own.inlet.cutoff});
  const InletStrip strip(own.plant.grid);
  Vector power = Vector::Zero(log.bins());
  for (long bin = 0; bin < log.bins(); ++bin) {
    const double frequency = log.frequency(bin) / units.time;
    const auto is_near = [&](const InletWave& wave) {
      return std::abs(wave.frequency - log.frequency(bin)) < 12 * log.spacing();
    };
    if (frequency > 0.95 * flow.cutoff() || std::ranges::any_of(rig.inlet.waves, is_near)) continue;
    for (int m = 0; m < std::ssize(fit.waves); ++m) {
      const Complex k = fit.waves[m].k[bin] / units.length;
      const Complex height =
          fit.waves[m].launch(bin, 0) * units.time / units.length * reading_of(rig.sensors.slope, k) *
          (units.length / units.reading(rig.sensors.slope)) *
          std::exp(
              k * (imaginary_unit * (x * units.length - strip.centre) - 0.5 * strip.sigma * strip.sigma * k));
      power[bin] +=
          (m == 0 ? 1 : 2) * flow.noise_density(m, frequency) * squared(height) * log.spacing() / units.time;
    }
  }
  return power;
}

}  // namespace

InletLevel inlet_level(const RigFit& fit, const Rig& rig, const LogSpectra& log) {
  const std::vector<int>& row = fit.crossings[0].crossing.from;
  if (row.empty()) return {};
  const double x = fit.guess.sensors[row[0]].x;
  for (int jet = 0; jet < std::ssize(rig.jets); ++jet) {
    if (rig.jets[jet].x < x && log.commands.col(jet).norm() > 0) return {};
  }
  const Vector unit = unit_spectrum(fit, rig, log, x),
               measured = mean_power(log.readings(Eigen::indexing::all, row));
  // The law is designed for the waves that grow, so those set the level.
  const Vector growth = -fit.waves[0].k.imag();
  std::vector<double> ratios;
  for (long bin = 0; bin < log.bins(); ++bin) {
    if (log.in_band(bin) && unit[bin] > 0 && growth[bin] * x >= std::min(0.0, growth.maxCoeff() * x - 0.1))
      ratios.push_back((measured[bin] - log.noise_in_bin) / unit[bin]);
  }
  if (ratios.size() < 8) return {};
  const auto all = Vector::Map(ratios.data(), std::ssize(ratios));
  const double square = std::max(all.mean(), 0.0),
               independent = all.size() * log.duration * log.spacing() / (2 * pi);
  const double scatter = std::sqrt((all.array() - square).square().mean() / independent);
  const long half = all.size() / 2;
  const bool telling = independent > 100 && square > 5 * scatter;
  return {std::sqrt(square), std::sqrt(square + scatter) - std::sqrt(square),
          telling ? std::sqrt(std::abs(all.tail(half).mean() / all.head(half).mean())) : 1,
          (unit.array() > 0).select(square * unit.array() + log.noise_in_bin, NAN)};
}

// A wavy film carries its flow on less liquid: its mean height falls by (speed − 1) times the variance.
std::vector<double> sensor_offsets(const RigFit& fit, const Rig& rig, const LogSpectra& log) {
  std::vector<double> offsets;
  for (std::size_t i = 0; i < log.sensors.size(); ++i) {
    const double thickness =
        std::exp(flow_change_at(fit.guess.sensors[i].x, fit.guess, rig, log) / 3) / fit.guess.units.length;
    const LogSpectra::Sensor& sensor = log.sensors[i];
    if (rig.sensors.slope != 0) {
      offsets.push_back(sensor.line.level);
      continue;
    }
    const double waves = std::max(0.0, sensor.variance - log.noise * log.noise);
    const Vector power = log.readings.col(static_cast<long>(i)).cwiseAbs2();
    const double turn = power.dot(Vector::LinSpaced(log.bins(), 0, log.frequency(log.bins() - 1))),
                 k = power.dot(fit.waves[0].k.real());
    const double speed = k > 0 ? std::clamp(turn / k * fit.guess.units.length / fit.guess.units.time *
                                                    (rig.plant.grid.reversed() ? -1 : 1) -
                                                fit.guess.film.wall_speed,
                                            1.0, 2.0)
                               : 2;
    offsets.push_back(1 + sensor.line.level - thickness + (speed - 1) * waves / thickness);
  }
  return offsets;
}

std::vector<SpectrumRow> compared_spectra(const RigFit& fit, const Rig& rig, const LogSpectra& log,
                                          const InletLevel& inlet) {
  const long width = std::max(6L, log.bins() / 60);
  const double density = 2 / log.spacing();
  std::vector<SpectrumRow> rows;
  const auto each_band = [&](int sensor, const Vector& measured, const Vector& fitted, const auto& more) {
    for (long first = 0; first + width < log.bins(); first += width) {
      if (!log.in_band(first) || !log.in_band(first + width)) continue;
      more(first, rows.emplace_back(SpectrumRow{sensor, log.frequency(first + width / 2),
                                                density * measured.segment(first, width).mean(),
                                                density * fitted.segment(first, width).mean()}));
    }
  };
  if (const std::vector<int>& row = fit.crossings[0].crossing.from; !row.empty()) {
    each_band(row[0], mean_power(log.readings(Eigen::indexing::all, row)),
              inlet.expected.size() > 0 ? inlet.expected : Vector::Constant(log.bins(), NAN),
              [](long, SpectrumRow&) {});
  }
  for (const FittedCrossing& one : fit.crossings) {
    const Crossing& crossing = one.crossing;
    const ComplexMatrix expected = crossing.measured() - crossing.unexplained(one.prediction);
    const double length = crossing.length(fit.guess),
                 given = crossing.length({.sensors = rig.sensors.positions, .jets = rig.jets});
    each_band(crossing.to[0], mean_power(crossing.measured()) / crossing.usable(),
              (mean_power(expected) / crossing.usable()).array() + log.noise_in_bin,
              [&](long first, SpectrumRow& row) {
                if (!one.used) return;
                row.fitted_phase = fit.waves[0].k[first + width / 2].real() * length;
                row.given_phase = fit.given_waves.k[first + width / 2].real() * given;
                row.measured_phase = row.fitted_phase +
                                     std::arg(expected.middleRows(first, width)
                                                  .conjugate()
                                                  .cwiseProduct(crossing.measured().middleRows(first, width))
                                                  .sum());
              });
  }
  return rows;
}

}  // namespace stillfilm
