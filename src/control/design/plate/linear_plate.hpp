// A linearised open plate. It does not depend on the layout, so one serves many.
//
// The work on a stretch of it goes as the square of its length, and a law's stages are short. So the plate
// hands out stretches in a few lengths, each of which is made when it is first needed.
#pragma once

#include <map>

#include "control/design/plate/plate_stretch.hpp"

namespace stillfilm {

class LinearPlate {
 public:
  /// It holds the modes up to |m| = `last_m`. Throws InputError if the film is absolutely unstable.
  LinearPlate(const Plant& plant, const ActuatorSet& jets, int last_m);

  const Plant& plant() const { return plant_; }
  int last_m() const { return last_m_; }

  /// How much of the way to `wanted` a stretch must hold, if its last jet or sensor is at `last_point`. Far
  /// enough behind those, each frequency is one pure wave, whose growth is known.
  double reach(double last_point, double wanted) const;
  /// At least so long, or else the whole plate. Several threads may ask.
  const PlateStretch& stretch(double length, const Monitor& monitor) const;

 private:
  Plant plant_;
  ActuatorSet jets_;
  int last_m_;
  mutable std::map<double, std::unique_ptr<const PlateStretch>> stretches_;
  mutable std::mutex mutex_;
};

}  // namespace stillfilm
