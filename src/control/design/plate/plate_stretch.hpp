// The start of a linearised open plate, by spanwise mode: how h along it answers the inlet's strip and rows
// of jets.
#pragma once

#include <mutex>

#include "control/design/plate/span_classes.hpp"
#include "control/sensors/sensor_array.hpp"
#include "control/sensors/timing.hpp"
#include "physics/actuators/jets.hpp"
#include "physics/plate/wall_response.hpp"
#include "spectral/fftw_plan.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

/// Jets of one group that share an x.
struct JetRow {
  double x;
  const ActuatorGroup& group;
};

class PlateStretch {
 public:
  /// It holds the modes up to |m| = `last_m`, and serves jets of these kinds and sizes.
  PlateStretch(const Plant& plant, double length, const ActuatorSet& jets, int last_m,
               const Monitor& monitor);

  double length() const { return length_; }
  const Plant& plant() const { return plant_; }
  int last_m() const { return static_cast<int>(responses_.size()) - 1; }

  struct Sources {
    ComplexMatrix spectra;
    std::vector<int> inputs;
  };
  /// The strip and then these rows of jets, ready for heights().
  Sources sources(const std::vector<JetRow>& rows) const;
  /// The amplitude of h for a unit of each source, at the points x(i), which reach a little beyond the
  /// stretch. The columns go through the sources for one frequency after another. Many frequencies at once
  /// are quicker.
  ComplexMatrix heights(const Sources& sources, int m, std::span<const double> frequencies) const;
  int points() const { return points_; }
  double x(int i) const { return (i - margin) * spacing_; }
  double spacing() const { return spacing_; }
  /// The rows with which to interpolate heights() at these places. `slope` is that of a PointSeries.
  Matrix interpolation(const std::vector<double>& places, int slope = 0) const;

  /// A column for each place, ready for heights_at(): the real parts of exp(ikx) for n ≥ 0, and then its
  /// imaginary parts for n > 0.
  Matrix waves_at(const std::vector<double>& places, int slope = 0) const;
  /// The same as heights(), but only at those places, which is far quicker if they are few.
  ComplexMatrix heights_at(const Matrix& waves, const Sources& sources, int m,
                           std::span<const double> frequencies) const;

  /// The filter from held amplitudes to the readings of later updates, with at most `count` lags.
  Matrix echo(const std::vector<Point>& jets, const ActuatorSet& actuators, const SensorSettings& sensors,
              const Timing& timing, int count) const;

 private:
  static constexpr int margin = 6;

  /// Each source times the film's answer to its input.
  ComplexMatrix answered(const Sources& sources, int m, double frequency) const;

  Plant plant_;
  double length_;

  Contour contour_;
  std::vector<std::vector<WallResponse>> responses_;  // By m, and then by input.
  int size_;                                          // Of the transform.
  double spacing_;
  int points_;
  FftwPlan to_points_;
  Vector growths_;
  // Those at the points, if the contour bends, so that no transform can sum them. Only a design needs them.
  mutable Matrix waves_;
  mutable std::once_flag has_waves_;
};

}  // namespace stillfilm
