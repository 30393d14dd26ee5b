#include "control/design/plate/plate_design.hpp"

#include <fmt/format.h>

#include "control/design/plate/plate_loop.hpp"
#include "control/design/plate/stages.hpp"
#include "core/parallel.hpp"
#include "physics/film_constants.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

// The residual of a spectral factorisation that a design aims at, and the most that it settles for.
constexpr double wanted_residual = 0.03, largest_residual = 0.3;
constexpr const char* poor_factors_advice =
    "This happens when waves grow very much between the rows, or ring for very long: raise "
    "sensors.least_noise, lower control.weight, or shorten control.protect";

/// About the highest frequency that grows, or else a typical one.
double typical_band(const Plant& plant) {
  return std::max(plant.plate.highest_frequency, 0.075 * FilmConstants(plant.film).wave_speed());
}

/// An inlet's actuator is guarded by the film at the inlet.
std::vector<double> on_plate(std::vector<double> places) {
  for (double& x : places) x = std::max(x, 0.0);
  return places;
}

/// Exact sensors would make a law that trusts the linear model to its last digit.
double expected_noise(const Rig& rig, std::optional<double> least_noise) {
  const double floor = (rig.sensors.noise > 0 ? 1e-4 : 1e-2) * expected_inlet(rig.plant, rig.inlet).noise *
                       rig.reading_of_waves();
  return std::max(rig.sensors.noise, least_noise.value_or(floor));
}

/// Of the rule of the trapezium for the integral over the zone.
Vector zone_weights(const PlateStretch& plate, const Objective& objective) {
  Vector weights(plate.points());
  const double half = plate.spacing() / 2;
  for (int i = 0; i < plate.points(); ++i)
    weights[i] = objective.length_in_zone(plate.x(i) - half, plate.x(i) + half);
  return weights;
}

/// The filters of a ControllerModel, for one stage.
struct StageFilters {
  Matrix cancel, echo, forecast;
  Matrix surface;   ///< Empty with no guard.
  double residual;  ///< Of the worst factorisation.
};

/// The filter from past readings to what is unknown, in the least squares. `cross` is minus the density of
/// the two.
WienerFilter best_guess(const OnCircle& reading, const OnCircle& cross, double tolerance) {
  const int size = static_cast<int>(cross[0].rows());
  return wiener_filter({ComplexMatrix::Identity(size, size), size, cross.count()}, reading, cross, tolerance);
}

/// A forecast that trusted the readings to their last digit would blow up once it was fed its own guesses.
WienerFilter forecast_for(OnCircle reading, double tolerance) {
  constexpr double doubt = 0.3;  // Of their rms.
  const int count = reading.count();
  ComplexVector level = ComplexVector::Zero(reading[0].rows());
  for (int i = 0; i < count; ++i) level += reading[i].diagonal() / count;
  OnCircle next = reading;
  for (int i = 0; i < count; ++i) {
    reading[i].diagonal() += doubt * doubt * level;
    next[i] = -std::polar(1.0, -2 * pi * i / count) * reading[i];
  }
  return best_guess(reading, next, tolerance);
}

/// Those of all the rig's rows together.
StageFilters filters_on(const PlateLoop& loop, double tolerance, const Rig& rig, const Timing& timing,
                        const PlateStretch& plate, const InletFlow& expected,
                        std::optional<double> least_noise, const Monitor& monitor) {
  const double cutoff = expected.cutoff(), top = highest_frequency(cutoff);
  const SpanClasses& classes = loop.classes();
  const int jets = classes.jets.size(), sensors = classes.sensors.size(),
            rows = static_cast<int>(classes.jets.rows.size());

  std::vector<OnCircle> reading = loop.noisy_readings(expected_noise(rig, least_noise));
  std::vector<OnCircle> effect(classes.distinct(), {jets, jets, loop.angles()});
  std::vector<OnCircle> cross(classes.distinct(), {jets, sensors, loop.angles()});

  std::vector<OnCircle> arriving = cross;
  const Matrix at_jets = plate.interpolation(on_plate(classes.jets.rows));
  const Vector roots =
      (rig.objective.weight * rig.plant.grid.width() * zone_weights(plate, rig.objective)).cwiseSqrt();
  const auto cost_of_sources = [&](const ComplexMatrix& h) -> ComplexMatrix {
    const ComplexMatrix weighted = roots.asDiagonal() * h;
    // The last column is the strip's wave at each row of jets.
    ComplexMatrix result(1 + rows, 2 + rows);
    result << weighted.adjoint() * weighted,
        (ComplexVector(1 + rows) << 0, at_jets.lazyProduct(h.col(0))).finished();
    return result;
  };
  // An edge in a spectrum would make the filter ring for long, so each is faded out.
  const auto add = [&](const PlateLoop::Wave& wave, const ComplexMatrix& cost) {
    const double fade =
        std::exp(-24 * std::pow(std::max(0.0, (std::abs(wave.frequency) - cutoff) / (top - cutoff)), 2));
    const double beyond = std::max(0.0, std::abs(wave.frequency) / cutoff - 1) / 0.6;
    const double density = expected.noise_density(wave.m, wave.frequency) * std::exp(-24 * beyond * beyond);
    reading[wave.index][wave.angle] += density * wave.read.lazyProduct(wave.read.adjoint());
    effect[wave.index][wave.angle] +=
        wave.twins * fade * wave.blown.adjoint() * cost.block(1, 1, rows, rows) * wave.blown;
    cross[wave.index][wave.angle] +=
        (wave.twins * fade * density * wave.blown.adjoint() * cost.bottomLeftCorner(rows, 1))
            .eval()
            .lazyProduct(wave.read.adjoint());
    for (int c = 0; c < jets && rig.floor; ++c) {
      const Complex h = cost(1 + classes.jets.row_of[c], 1 + rows) * wave.twins *
                        rig.plant.grid.across(wave.m, classes.jets.cell[c].z);
      arriving[wave.index][wave.angle].row(c) -= density * h * wave.read.adjoint();
    }
  };
  loop.for_each_wave(cost_of_sources, add, monitor);

  std::vector<ComplexMatrix> filters(classes.distinct()), forecasts = filters, surfaces = filters;
  std::vector<double> residuals(classes.distinct());
  const std::vector<double> prices = rig.prices();
  const Vector cheapness =
      Vector::NullaryExpr(jets, [&](long c) { return 1 / prices[classes.jets.points[c * classes.order]]; });
  parallel_for(classes.distinct(), monitor, [&](int index, const Monitor&) {
    const auto taps_of = [&](WienerFilter filter) {
      residuals[index] = std::max(residuals[index], filter.residual);
      return std::move(filter.taps);
    };
    // In units that cost alike, since groups may differ by many decades.
    for (int i = 0; i < loop.angles(); ++i) {
      effect[index][i] = cheapness.asDiagonal() * effect[index][i] * cheapness.asDiagonal();
      effect[index][i].diagonal().array() += (1 - rig.objective.weight) * classes.order;
      cross[index][i] = cheapness.asDiagonal() * cross[index][i];
    }
    filters[index] = cheapness.asDiagonal() *
                     taps_of(wiener_filter(effect[index], reading[index], cross[index], tolerance));
    forecasts[index] = taps_of(forecast_for(reading[index], tolerance));
    if (rig.floor) surfaces[index] = taps_of(best_guess(reading[index], arriving[index], tolerance));
  });
  const auto from_sensors = [&](const std::vector<ComplexMatrix>& by_class, const SpanPattern& to) {
    return without_tail(classes.from_classes(by_class, to, classes.sensors),
                        std::ssize(rig.sensors.positions));
  };
  return {from_sensors(filters, classes.jets),
          plate.echo(rig.jets, rig.actuators, rig.sensors, timing, loop.angles()),
          from_sensors(forecasts, classes.sensors),
          rig.floor ? from_sensors(surfaces, classes.jets) : Matrix(), std::ranges::max(residuals)};
}

/// The same, with as many taps as it takes.
StageFilters joint_filters(const Rig& rig, const Timing& timing, const PlateStretch& plate,
                           const InletFlow& expected, std::optional<double> least_noise,
                           const Monitor& monitor) {
  for (int angles = 0, tries = 1;; ++tries) {
    const PlateLoop loop(plate, rig.jets, rig.actuators, rig.sensors, timing,
                         highest_frequency(expected.cutoff()), angles);
    try {
      // In the end a law a little short of the best will do, for the prediction is of the law as it is.
      return filters_on(loop, tries < 4 ? wanted_residual : largest_residual, rig, timing, plate, expected,
                        least_noise, monitor);
    } catch (const NumericalError& error) {
      if (tries == 4)
        throw NumericalError(fmt::format("no law was found: {}. {}", error.what(), poor_factors_advice));
    }
    angles = 2 * loop.angles();
  }
}

}  // namespace

double inlet_rms(const Inlet& inlet) {
  double variance = inlet.noise * inlet.noise;
  for (const InletWave& wave : inlet.waves) variance += wave.amplitude * wave.amplitude / 2;
  return std::sqrt(variance);
}

Inlet expected_inlet(const Plant& plant, const Inlet& inlet) {
  double cutoff = noise_cutoff(plant, inlet);
  for (const InletWave& wave : inlet.waves) cutoff = std::max(cutoff, wave.frequency);
  Inlet quick = inlet;
  std::erase_if(quick.waves,
                [&](const InletWave& wave) { return wave.frequency * usual_zeroing_time(plant) < 2; });
  return {.noise = inlet_rms(quick) > 0 ? inlet_rms(quick) : 1e-3, .cutoff = cutoff};
}

// A shorter one lets slow waves through that grow, and a longer one takes longer to find an offset.
double usual_zeroing_time(const Plant& plant) { return 150 / typical_band(plant); }

double zeroing_time_of(const Rig& rig, const Plant& plant, const InletFlow& expected,
                       const PlateLawSettings& settings) {
  constexpr double affordable_share = 0.25, longest_factor = 3;
  const double usual = usual_zeroing_time(plant);
  if (settings.zeroing_time || settings.adapt) return settings.zeroing_time.value_or(usual);
  // The law leaves about the last sensors' noise in the growing band, grown to the end of its zone.
  const double last_jet = std::ranges::max(rig.jets, {}, &Point::x).x;
  const std::vector<PointRow> rows = rows_of(rig.sensors.positions);
  const auto after = std::ranges::upper_bound(rows, last_jet, {}, &PointRow::x);
  const PointRow& row = after == rows.begin() ? *after : *std::prev(after);
  const double band = 0.35 * typical_band(plant) * rig.timing().interval / pi;
  const double left = std::pow(expected_noise(rig, settings.least_noise) / rig.reading_of_waves(), 2) * band /
                      std::ssize(row.members) *
                      std::exp(2 * plant.plate.growth * (rig.objective.zone[1] - row.x));
  // A slow wave is half as high as its flow, and the window passes a band of 4π over its length.
  const double passed = expected.noise_density(0, 0) / 4 * 4 * pi / usual;
  // Sensors behind the last jets read waves that have grown, of which a short window catches too much.
  const double factor =
      std::max(after == rows.end() ? 1.0 : longest_factor, passed / (affordable_share * left));
  return factor > longest_factor ? 0 : factor * usual;
}

ControllerModel design_for_plate(const Rig& rig, const LinearPlate& whole, const InletFlow& expected,
                                 const PlateLawSettings& settings, const Monitor& monitor) {
  ControllerModel model = ControllerModel::outline(rig, rig.plant.film);
  FilterForm& form = model.form.emplace<FilterForm>();
  const std::vector<PlateStage> stages =
      settings.adapt ? feedforward_stages(rig.plant, rig.jets, rig.sensors.positions, rig.objective.zone[1])
                     : stages_of(rig.plant, rig.jets, rig.sensors.positions, rig.objective.zone[1]);
  const PlateStretch& plate = whole.stretch(reach_of_stages(whole, stages), monitor);
  for (std::size_t i = 0; i < stages.size(); ++i) {
    const PlateStage& stage = stages[i];
    const auto [from, to] =
        i + 1 < stages.size() ? std::array{stage.last_jet, stages[i + 1].last_jet} : rig.objective.zone;
    Rig part = rig;
    part.jets = stage.jets.of(rig.jets, stage.origin);
    part.actuators = rig.actuators.among(stage.jets.indices);
    part.sensors.positions = stage.sensors.of(rig.sensors.positions, stage.origin);
    // Where waves have grown so much, any zone asks the same of a law.
    const double end =
        std::min(to - stage.origin, whole.reach(stage.last_point - stage.origin, to - stage.origin));
    const double cut = to - stage.origin - end;
    part.objective.zone = {
        std::max(cut > 0 ? std::min(from - stage.origin, 0.9 * end) : from - stage.origin, 0.0), end};
    const StageFilters filters =
        joint_filters(part, model.timing, plate, expected, settings.least_noise, monitor);
    if (filters.residual > wanted_residual) {
      monitor.warn(
          fmt::format("the plate's law falls short of the best one: a spectral factorisation left a residual "
                      "of {:.2g}, where "
                      "the aim is {}. `check` predicts the law as it is. {}",
                      filters.residual, wanted_residual, poor_factors_advice));
    }
    set_part_of_filter(form.cancel, stage.jets, stage.sensors, filters.cancel);
    set_part_of_filter(form.echo, stage.sensors, stage.jets, filters.echo);
    set_part_of_filter(form.forecast, stage.sensors, stage.sensors, filters.forecast);
    if (!model.guard) continue;
    SensorSettings watched{part.jets};
    for (Point& place : watched.positions) place.x = std::max(place.x, 0.0);
    const int lags = static_cast<int>(std::max(filters.surface.cols(), filters.cancel.cols()) /
                                      std::ssize(part.sensors.positions)) +
                     64;
    set_part_of_filter(form.surface, stage.jets, stage.sensors, filters.surface);
    set_part_of_filter(form.dimple, stage.jets, stage.jets,
                       plate.echo(part.jets, part.actuators, watched, {model.timing.interval}, lags));
  }
  const FormUnits stronger = model.amplified(1 / settings.expected_strength);
  form.rescale(stronger, model);
  if (model.guard) model.guard->rescale(stronger.gains);
  const double zeroing_time = zeroing_time_of(rig, whole.plant(), expected, settings);
  if (const long lags = std::lround(zeroing_time / model.timing.interval); lags > 0) {
    if (lags * rig.jets.size() * rig.sensors.positions.size() > 1e8) {
      throw InputError(
          fmt::format("sensors.zeroing_time = {:g}: the law would remember {} readings of each sensor, "
                      "which is too many; shorten it, or read less often",
                      zeroing_time, lags));
    }
    // Another flow is another thickness, and so a large offset. A bank is never reduced.
    if (settings.adapt)
      ignore_slow_offsets(form, model.sensor_count(), lags, 0.99);
    else
      ignore_slow_offsets(form, model.sensor_count(), lags);
  }
  return model;
}

}  // namespace stillfilm
