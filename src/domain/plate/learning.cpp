#include <fmt/format.h>

#include "domain/plate/plate.hpp"

namespace stillfilm {
namespace {

constexpr double typical_group_speed = 1.4;

/// The jets, and then the sensors ahead of them, from the first jet on.
std::vector<Point> pattern_of_stage(const LearningStage& stage, const Rig& rig) {
  const double origin = rig.jets[stage.jets.indices[0]].x;
  std::vector<Point> points = stage.jets.of(rig.jets, origin);
  const std::vector<Point> sensors = stage.sensors.of(rig.sensors.positions, origin);
  for (const int i : stage.ahead) points.push_back(sensors[i]);
  return points;
}

bool stand_alike(const LearningStage& one, const LearningStage& other, const Rig& rig) {
  return !one.ahead.empty() && one.ahead.size() == other.ahead.size() &&
         std::ranges::equal(pattern_of_stage(one, rig), pattern_of_stage(other, rig),
                            [](Point a, Point b) { return std::hypot(a.x - b.x, a.z - b.z) < 0.05; });
}

}  // namespace

// One fit of many rows fails, for large waves further down spoil it. So each row of jets learns by itself,
// from the sensors just ahead of it, to calm those that come before the next row.
LearningPlan Plate::learning_plan(const Case& c, const Rig& rig) const {
  const std::vector<Point>& sensors = rig.sensors.positions;
  const double interval = rig.timing().interval, length = rig.plant.grid.shown().length();
  const Objective& objective = rig.objective;
  LearningPlan plan{
      .effort = (1 - objective.weight) * std::pow(rig.prices()[0] * rig.reading_of_waves(), 2),
      .zeroing_lags = std::lround(c.sensors.zeroing_time.value_or(usual_zeroing_time(rig.plant)) / interval)};
  const std::vector<PlateStage> stages = stages_of(rig.plant, rig.jets, sensors, length, Staging::always);
  for (std::size_t i = 0; i < stages.size(); ++i) {
    const PlateStage& stage = stages[i];
    const double first_jet = rows_of(stage.jets.of(rig.jets, 0))[0].x;
    const bool last = i + 1 == stages.size();
    const double end = last ? length : rows_of(stages[i + 1].jets.of(rig.jets, 0))[0].x;
    LearningStage own{stage.jets, {.among = std::ssize(sensors)}};
    std::vector<double> importance;
    double from = first_jet, to = 0;
    for (int j = 0; j < std::ssize(sensors); ++j) {
      const double x = sensors[j].x;
      if (x < stage.from || (x >= end && !last) || std::ranges::count(rig.sensors.dead, j) > 0) continue;
      const std::vector<int>& named = c.control.protect_sensors;
      // The next row works best on calm readings, whatever is asked.
      const bool protects = x > first_jet && (named.empty() || !last || std::ranges::count(named, j + 1) > 0);
      if (x < first_jet) own.ahead.push_back(static_cast<int>(importance.size()));
      own.sensors.indices.push_back(j);
      importance.push_back(protects ? 1 : 0);
      from = std::min(from, x);
      to = std::max(to, x);
    }
    own.importance = Vector::Map(importance.data(), std::ssize(importance));
    if (own.importance.sum() == 0 && i == 0) {
      const bool named = !c.control.protect_sensors.empty();
      throw InputError(fmt::format(
          "{}: no {}sensor stands behind the jets at x = {}, so no log can show what they do; add one there",
          named ? "control.protect_sensors" : "sensors.positions", named ? "protected " : "",
          Scales(c.film).length_text(rig.plant.grid.facing(Point{std::max(first_jet, 0.0), 0}).x)));
    }
    own.importance *=
        objective.weight * rig.plant.grid.width() * (end - first_jet) / std::max(1.0, own.importance.sum());
    for (int earlier = static_cast<int>(i) - 1; earlier >= 0; --earlier) {
      if (stand_alike(plan.stages[earlier], own, rig)) own.twin = earlier;
    }
    // No growing wave is slower than the surface.
    const double way = (to - from) * FilmConstants(c.film).slowness(),
                 lag = rig.actuators.largest(&ActuatorGroup::lag);
    const double late = rig.sensors.delay + rig.actuators.largest(&ActuatorGroup::delay);
    own.most_lags = std::lround((way + late + 3 * lag + 20) / interval) + 4;
    own.least_lags =
        std::lround(((to - from) / (typical_group_speed * FilmConstants(c.film).slowest_speed() / 1.25) +
                     late + lag) /
                    interval) +
        1;
    plan.stages.push_back(std::move(own));
  }
  return plan;
}

}  // namespace stillfilm
