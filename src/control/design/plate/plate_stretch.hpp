// The start of a linearised open plate, by spanwise mode: how h along it answers the inlet's strip and rows
// of jets.
#pragma once

#include <mutex>

#include "control/design/plate/span_classes.hpp"
#include "control/sensors/timing.hpp"
#include "physics/forcing/jets.hpp"
#include "physics/plate/wall_response.hpp"
#include "spectral/fftw_plan.hpp"
#include "stillfilm/monitor.hpp"

namespace stillfilm {

/// The flow per unit of span in the mode m, from a unit amplitude of a jet at `z`, which is `sigma` wide.
Complex jet_across(const FourierGrid& grid, double sigma, int m, double z);

class PlateStretch {
 public:
  /// It holds the modes up to |m| = `last_m`.
  PlateStretch(const Plant& plant, double length, const JetSize& jets, int last_m, const Monitor& monitor);

  double length() const { return length_; }
  const Plant& plant() const { return plant_; }
  int last_m() const { return static_cast<int>(responses_.size()) - 1; }
  Complex across(int m, double z) const { return jet_across(plant_.grid, sigmas_[1], m, z); }

  /// The strip and then these rows of jets, ready for heights().
  ComplexMatrix sources(const std::vector<double>& rows) const;
  /// The amplitude of h for a unit flow from each source, at the points x(i). They reach a little beyond the
  /// stretch.
  ComplexMatrix heights(const ComplexMatrix& sources, int m, double frequency) const;
  int points() const { return points_; }
  double x(int i) const { return (i - margin) * spacing_; }
  double spacing() const { return spacing_; }
  /// The rows with which to interpolate heights() at these places.
  Matrix interpolation(const std::vector<double>& places) const;

  /// A column of exp(ikx) for each place, ready for heights_at().
  ComplexMatrix waves_at(const std::vector<double>& places) const;
  /// The same as heights(), but only at those places, which is far quicker if they are few.
  ComplexMatrix heights_at(const ComplexMatrix& waves, const ComplexMatrix& sources, int m,
                           double frequency) const;

  /// The filter from held amplitudes to the readings of later updates, with at most `count` lags.
  Matrix echo(const std::vector<Point>& jets, const std::vector<Point>& sensors, const Timing& timing,
              int count) const;

 private:
  static constexpr int margin = 6;

  Plant plant_;
  double length_;
  std::array<double, 2> sigmas_;  // Of a jet, along and across.
  Contour contour_;
  std::vector<WallResponse> responses_;
  int size_;  // Of the transform.
  double spacing_;
  int points_;
  FftwPlan to_points_;
  Vector growths_;
  // Those at the points, if the contour bends, so that no transform can sum them. Only a design needs them.
  mutable ComplexMatrix waves_;
  mutable std::once_flag has_waves_;
};

}  // namespace stillfilm
