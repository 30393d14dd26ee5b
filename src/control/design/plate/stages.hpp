// One design for all rows takes differences of waves that the whole plate has amplified, and on a long plate
// nothing is left of their digits. There the rows form stages instead. Each has a law of its own, for which
// what the last stage leaves is an inlet. No wave travels far upstream, so the stages cannot disturb those
// before them.
#pragma once

#include "control/design/plate/linear_plate.hpp"

namespace stillfilm {

/// Some of a layout's points.
struct Members {
  std::vector<int> indices;
  long among = 0;

  static Members all(long count);
  /// With x counted from `origin`.
  std::vector<Point> of(const std::vector<Point>& layout, double origin) const;
};

struct PlateStage {
  Members jets, sensors;
  double from = 0;    ///< Its first sensors, or the inlet.
  double origin = 0;  ///< Of its imagined inlet, which lies far enough ahead to launch pure waves.
  double last_jet = 0;
  double last_point = 0;  ///< Jet or sensor.
};

/// So far from a jet only the surface's own wave is left.
double near_field_reach(const Plant& plant);

struct PointRow {
  double x;
  std::vector<int> members;
};

/// The points that share an x, and a group if those are given, in order along the plate.
std::vector<PointRow> rows_of(const std::vector<Point>& layout, const std::vector<int>& groups = {});

enum class Staging { if_long, always };

/// In order along the plate. A stage begins at a row of sensors well behind the jets before it, and before
/// `end`.
std::vector<PlateStage> stages_of(const Plant& plant, const std::vector<Point>& jets,
                                  const std::vector<Point>& sensors, double end,
                                  Staging staging = Staging::if_long);

/// As many stages as can be, without the sensors behind their jets. Their laws bear a wrong film best.
std::vector<PlateStage> feedforward_stages(const Plant& plant, const std::vector<Point>& jets,
                                           const std::vector<Point>& sensors, double end);

/// The length of a stretch that serves them all. Each protects the film as far as the next one's last jet.
double reach_of_stages(const LinearPlate& plate, const std::vector<PlateStage>& stages);

/// The part of a filter between these outputs and inputs, and the reverse, which lengthens `whole` as needed.
Matrix part_of_filter(const Matrix& whole, const Members& outputs, const Members& inputs);
void set_part_of_filter(Matrix& whole, const Members& outputs, const Members& inputs, const Matrix& part);

}  // namespace stillfilm
