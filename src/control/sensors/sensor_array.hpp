#pragma once

#include <optional>
#include <span>

#include "control/controller_model.hpp"
#include "spectral/transform.hpp"

namespace stillfilm {

/// Perfect sensors at the points that a controller reads.
class HeightSensors {
 public:
  explicit HeightSensors(const ControllerModel& model) {
    if (model.sensors) {
      points_.emplace(model.grid, model.sensors->positions());
    } else {
      whole_surface_.emplace(model.grid);
    }
  }

  /// From the spectrum of h − 1 to h itself, without allocating.
  void read(const Spectrum& h, std::span<double> heights) {
    if (points_) points_->sample(h, heights);
    if (whole_surface_) whole_surface_->to_field(h, heights);
    for (double& height : heights) height += 1;
  }

 private:
  std::optional<PointSeries> points_;
  std::optional<Transform> whole_surface_;
};

}  // namespace stillfilm
