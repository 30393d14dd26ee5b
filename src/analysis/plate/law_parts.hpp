// The law of an open plate on a real rig, stage by stage, and the loop that each stage closes.
#pragma once

#include <optional>
#include <vector>

#include "control/controller/controller_model.hpp"
#include "control/design/plate/plate_loop.hpp"

namespace stillfilm {

/// With no jets it is the plate alone.
struct LawPart {
  std::vector<Point> jets;  ///< Where they really are.
  ActuatorSet actuators;
  SensorSettings sensors;  ///< Exact ones.
  Matrix cancel, echo, forecast, own, answer;

  Vector dead;                  ///< 1 for each sensor that is, and else 0.
  bool symmetric = true;        ///< Whether the law shares the symmetry of the points.
  double from = 0, origin = 0;  ///< Where it begins, and its own x = 0.
};

/// The linear law on this rig, which for a bank is the one that it settles on. Empty if the filters would not
/// die away. A state space that is fed with its own forecast may not.
std::optional<FilterForm> filters_of(const ControllerModel& model, const Rig& rig,
                                     const std::vector<int>& dead_sensors);

std::vector<LawPart> parts_of(const Rig& rig, const SensorSettings& sensors, const ControllerModel& model,
                              const FilterForm& form);

/// The parts of a law that is stable on its rig, and the plate's own echo in each.
struct LawOnRig {
  Timing timing;
  double noise;  ///< Of a reading.
  std::vector<LawPart> parts;
  std::vector<Matrix> echoes;
};

struct ClosedFilter {
  OnCircle filter;
  double clearance;  ///< The least modulus of the loop's determinant, which is 0 where it begins to grow.
};

/// In one class: from the readings that the inlet alone would cause to the jets' flows, once the law's echo
/// has been set against the plate's own. Empty if that loop grows.
std::optional<ClosedFilter> closed_filter(const PlateLoop& loop, int index, const LawPart& law,
                                          const Matrix& echo);
/// The same at `count` even angles, for a loop that is known to be stable.
OnCircle closed_filter_at(const SpanClasses& classes, int index, const LawPart& law, const Matrix& echo,
                          int count);

}  // namespace stillfilm
