#include "analysis/plate/law_parts.hpp"

#include <algorithm>

#include "control/design/plate/stages.hpp"

namespace stillfilm {

std::vector<LawPart> parts_of(const Rig& rig, const SensorSettings& sensors, const ControllerModel& model,
                              const Matrix& own) {
  const std::vector<Point>& believed = model.sensors.value().positions();
  const bool symmetric = rig.jets == model.actuators.positions() && sensors.positions == believed &&
                         rig.pumps.dead.empty() && sensors.dead.empty() && own.size() == 0;
  const Vector shares = Vector::NullaryExpr(std::ssize(rig.jets), [&](int i) { return rig.pumps.share(i); });
  Vector dead = Vector::Zero(std::ssize(believed));
  dead(sensors.dead).setOnes();

  std::vector<LawPart> parts;
  Eigen::Index taps = 0;
  for (const PlateStage& stage :
       stages_of(rig.plant, model.actuators.positions(), believed, rig.objective.zone[1])) {
    parts.push_back({stage.jets.of(rig.jets, stage.origin), stage.sensors.of(sensors.positions, stage.origin),
                     part_of_filter(model.cancel, stage.jets, stage.sensors),
                     part_of_filter(model.echo, stage.sensors, stage.jets),
                     part_of_filter(model.forecast, stage.sensors, stage.sensors),
                     part_of_filter(own, stage.jets, stage.jets), shares(stage.jets.indices),
                     dead(stage.sensors.indices), symmetric, stage.from, stage.origin});
    taps += (parts.back().cancel.array() != 0).count();
  }
  if (taps == (model.cancel.array() != 0).count()) return parts;
  return {
      {rig.jets, sensors.positions, model.cancel, model.echo, model.forecast, own, shares, dead, symmetric}};
}

// Every part of the loop is stable, so the whole is unless its determinant winds round zero.
std::optional<OnCircle> closed_filter(const PlateLoop& loop, int index, const LawPart& law,
                                      const Matrix& echo) {
  const SpanClasses& classes = loop.classes();
  const SpanPattern &jets = classes.jets, &sensors = classes.sensors;
  const auto on_circle = [&](const Matrix& taps, const SpanPattern& to, const SpanPattern& from) {
    return OnCircle(classes.for_class(index, taps, to, from), from.size(), loop.angles());
  };
  OnCircle filter = on_circle(law.cancel, jets, sensors);
  const OnCircle real = on_circle(echo, sensors, jets), believed = on_circle(law.echo, sensors, jets);
  const OnCircle own = on_circle(law.own, jets, jets);
  // Faults that differ from point to point leave one class, whose cell is the whole layout.
  const ComplexVector shares = law.shares.head(jets.size()), dead = law.dead.head(sensors.size());
  const bool guesses = !law.dead.isZero();
  const OnCircle forecast = on_circle(guesses ? law.forecast : Matrix(), sensors, sensors);

  std::vector<double> phases(loop.angles());
  for (int i = 0; i < loop.angles(); ++i) {
    if (guesses) {
      // The forecast takes the place of a dead sensor's readings.
      const ComplexMatrix identity = ComplexMatrix::Identity(sensors.size(), sensors.size());
      const ComplexMatrix filling =
          identity - std::polar(1.0, 2 * pi * i / loop.angles()) * dead.asDiagonal() * forecast[i];
      phases[i] = log_determinant(filling).imag();
      filter[i] = (filter[i] * solve(filling, identity - ComplexMatrix(dead.asDiagonal()))).eval();
    }
    const ComplexMatrix difference = ComplexMatrix::Identity(jets.size(), jets.size()) - own[i] -
                                     filter[i] * (real[i] * shares.asDiagonal() - believed[i]);
    phases[i] += log_determinant(difference).imag();
    filter[i] = shares.asDiagonal() * solve(difference, filter[i]);
  }
  double turn = 0;
  for (int i = 0; i < loop.angles(); ++i)
    turn += std::remainder(phases[(i + 1) % loop.angles()] - phases[i], 2 * pi);
  return std::abs(turn) < pi ? std::optional(filter) : std::nullopt;
}

}  // namespace stillfilm
