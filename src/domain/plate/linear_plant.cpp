#include "analysis/plate/plate_explanation.hpp"
#include "domain/plate/plate.hpp"

namespace stillfilm {

std::vector<Point> Plate::usual_outputs(const Rig& rig) const {
  return {{rig.plant.grid.shown().length(), 0}};
}

RigResponse Plate::response(const Rig& rig, const std::vector<Point>& outputs, const Monitor& monitor) const {
  return plate_response(rig, outputs, true, monitor);
}

// The cost is taken at the midpoints of some strips of the zone, and at enough points across for the waves
// that grow.
RealSystem Plate::linear_system(const Rig& rig, const Monitor& monitor) const {
  constexpr int strips = 8;
  std::vector<Point> outputs = rig.sensors.positions.empty() ? usual_outputs(rig) : rig.sensors.positions;
  const long sensors = std::ssize(outputs), jets = std::ssize(rig.jets);
  const int across = rig.plant.grid.waves_across(widest_growing_mode(rig.plant));
  const double first = rig.plant.grid.mirrored() ? 0.5 : 0;
  const auto [from, to] = rig.objective.zone;
  const double width = rig.plant.grid.width();
  for (int i = 0; i < strips * across; ++i)
    outputs.push_back({std::lerp(from, to, (i % strips + 0.5) / strips),
                       width * (i / strips + first) / across});  // NOLINT(bugprone-integer-division)
  const SmallPlant plant = plate_response(rig, outputs, false, monitor).plant;
  // Slope sensors are read on the zone too, so for them its heights are estimated.
  const Matrix zone = std::sqrt(rig.objective.weight * width * (to - from) / (strips * across)) /
                      rig.reading_of_waves() * plant.c.bottomRows(strips * across);
  return {.a = plant.a,
          .b = plant.b.leftCols(jets),
          .c = plant.c.topRows(sensors),
          .d = plant.d.topLeftCorner(sensors, jets),
          .q = zone.transpose() * zone,
          .r = effort_weights(rig),
          .inlet_b = plant.b.rightCols(1),
          .inlet_d = plant.d.topRightCorner(sensors, 1),
          .error = plant.error};
}

}  // namespace stillfilm
