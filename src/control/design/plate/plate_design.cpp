#include "control/design/plate/plate_design.hpp"

#include <fmt/core.h>

#include "control/design/plate/plate_loop.hpp"
#include "control/design/plate/stages.hpp"
#include "core/parallel.hpp"
#include "stillfilm/error.hpp"

namespace stillfilm {
namespace {

/// Of the rule of the trapezium for the integral over the zone.
Vector zone_weights(const LinearPlate& plate, const Objective& objective) {
  Vector weights(plate.points());
  const double half = plate.spacing() / 2;
  for (int i = 0; i < plate.points(); ++i)
    weights[i] = objective.length_in_zone(plate.x(i) - half, plate.x(i) + half);
  return weights;
}

/// The filters `cancel` and `echo` of all the rig's rows together.
std::pair<Matrix, Matrix> filters_on(const PlateLoop& loop, double tolerance, const Rig& rig,
                                     const Timing& timing, const LinearPlate& plate,
                                     const InletFlow& expected, std::optional<double> least_noise,
                                     const Monitor& monitor) {
  const double cutoff = expected.cutoff(), top = highest_frequency(cutoff);
  const SpanClasses& classes = loop.classes();
  const int jets = classes.jets.size(), sensors = classes.sensors.size(),
            rows = static_cast<int>(classes.jets.rows.size());

  // Exact sensors would make a law that trusts the linear model to its last digit.
  const double floor = (rig.sensors.noise > 0 ? 1e-4 : 1e-2) * expected_inlet(rig.plant, rig.inlet).noise;
  std::vector<OnCircle> reading =
      loop.noisy_readings(std::max(rig.sensors.noise, least_noise.value_or(floor)));
  std::vector<OnCircle> effect(classes.distinct(), {jets, jets, loop.angles()});
  std::vector<OnCircle> cross(classes.distinct(), {jets, sensors, loop.angles()});

  const Vector roots =
      (rig.objective.weight * rig.plant.grid.width() * zone_weights(plate, rig.objective)).cwiseSqrt();
  const auto cost_of_sources = [&](const ComplexMatrix& h) -> ComplexMatrix {
    const ComplexMatrix weighted = roots.asDiagonal() * h;
    return weighted.adjoint() * weighted;
  };
  // An edge in a spectrum would make the filter ring for long, so each is faded out.
  const auto add = [&](const PlateLoop::Wave& wave, const ComplexMatrix& cost) {
    const double fade =
        std::exp(-24 * std::pow(std::max(0.0, (std::abs(wave.frequency) - cutoff) / (top - cutoff)), 2));
    const double beyond = std::max(0.0, std::abs(wave.frequency) / cutoff - 1) / 0.6;
    const double density = expected.noise_density(wave.m, wave.frequency) * std::exp(-24 * beyond * beyond);
    reading[wave.index][wave.angle] += density * wave.read.lazyProduct(wave.read.adjoint());
    effect[wave.index][wave.angle] +=
        fade * wave.blown.adjoint() * cost.bottomRightCorner(rows, rows) * wave.blown;
    cross[wave.index][wave.angle] += (fade * density * wave.blown.adjoint() * cost.bottomLeftCorner(rows, 1))
                                         .eval()
                                         .lazyProduct(wave.read.adjoint());
  };
  loop.for_each_wave(cost_of_sources, add, monitor);

  std::vector<ComplexMatrix> filters(classes.distinct());
  parallel_for(classes.distinct(), monitor, [&](int index, const Monitor&) {
    for (int i = 0; i < loop.angles(); ++i)
      effect[index][i].diagonal().array() += (1 - rig.objective.weight) * classes.order;
    filters[index] = wiener_filter(effect[index], reading[index], cross[index], tolerance);
  });

  return {without_tail(classes.from_classes(filters, classes.jets, classes.sensors),
                       std::ssize(rig.sensors.positions)),
          plate.echo(rig.jets, rig.sensors.positions, timing, loop.angles())};
}

/// The same, with as many taps as it takes.
std::pair<Matrix, Matrix> joint_filters(const Rig& rig, const Timing& timing, const LinearPlate& plate,
                                        const InletFlow& expected, std::optional<double> least_noise,
                                        const Monitor& monitor) {
  for (int angles = 0, tries = 1;; ++tries) {
    const PlateLoop loop(plate, rig.jets, rig.sensors.positions, timing, highest_frequency(expected.cutoff()),
                         angles);
    try {
      // In the end a law a little short of the best will do, for the prediction is of the law as it is.
      return filters_on(loop, tries < 4 ? 0.03 : 0.3, rig, timing, plate, expected, least_noise, monitor);
    } catch (const NumericalError& error) {
      if (tries == 4) {
        throw NumericalError(
            fmt::format("no law was found: {}. This happens when waves grow very much between the rows, or "
                        "ring for very long: "
                        "raise sensors.least_noise, lower control.weight, or shorten control.protect",
                        error.what()));
      }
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
  return {.noise = inlet_rms(inlet) > 0 ? inlet_rms(inlet) : 1e-3, .cutoff = cutoff};
}

ControllerModel design_for_plate(const Rig& rig, const LinearPlate& plate, const InletFlow& expected,
                                 std::optional<double> least_noise, const Monitor& monitor) {
  const FourierGrid grid = rig.plant.grid.shown();
  ControllerModel model{.grid = grid,
                        .actuators = {grid, rig.jets},
                        .sensors = Lattice(grid, rig.sensors.positions),
                        .timing = sampled_timing(rig.sensors.interval, rig.sensors.delay, rig.step),
                        .limit = rig.limit};
  const std::vector<PlateStage> stages =
      stages_of(rig.plant, rig.jets, rig.sensors.positions, rig.objective.zone[1]);
  for (std::size_t i = 0; i < stages.size(); ++i) {
    const PlateStage& stage = stages[i];
    const auto [from, to] =
        i + 1 < stages.size() ? std::array{stage.last_jet, stages[i + 1].last_jet} : rig.objective.zone;
    Rig part = rig;
    part.jets = stage.jets.of(rig.jets, stage.origin);
    part.sensors.positions = stage.sensors.of(rig.sensors.positions, stage.origin);
    part.objective.zone = {std::max(from - stage.origin, 0.0), to - stage.origin};
    const auto [cancel, echo] = joint_filters(part, model.timing, plate, expected, least_noise, monitor);
    set_part_of_filter(model.cancel, stage.jets, stage.sensors, cancel);
    set_part_of_filter(model.echo, stage.sensors, stage.jets, echo);
  }
  return model;
}

}  // namespace stillfilm
