// A scalar in a flat film, on the layers of a run, as a sum of modes that decay along a plate or in time.
#pragma once

#include "linalg/dense.hpp"
#include "physics/transfer/layers.hpp"

namespace stillfilm {

/// (b − a)/ln(b/a), which is the mean of an exponential. NaN unless both are positive.
double logarithmic_mean(double a, double b);

/// Of the flat film whose flow is this large in the laboratory. Its wall must not run against that flow.
double thickness_for_flow(double flow, double wall_speed);

class FlatTransfer {
 public:
  /// Steady, from an inlet at x = 0.
  static FlatTransfer along_plate(const Scalar& scalar, const Layers& layers, double thickness,
                                  double wall_speed);
  /// The same everywhere. It is fresh at t = 0 if it saturates, and otherwise steady.
  static FlatTransfer in_time(const Scalar& scalar, const Layers& layers, double thickness);

  // `at`, `from` and `to` are places or times.

  /// θ in each layer.
  Vector profile(double at) const;
  /// Weighted with the flow along a plate, and with the volume in time.
  double bulk(double at) const { return weights_.dot(profile(at)); }
  /// The mean of ∂θ/∂n on the driving side. If the film saturates, that is over the mean of the bulk.
  double coefficient(double from, double to) const;

 private:
  FlatTransfer(const Scalar& scalar, const Layers& layers, double thickness);
  Matrix conduction(const Layers& layers, double thickness) const;

  Scalar scalar_;
  Vector volumes_, steady_, weights_;
  double steady_flux_;
  Vector drive_;  // The flux on the driving side, for a unit of θ in each layer.
  Vector rates_;  // Rising.
  Matrix modes_;  // Each with its amplitude.
};

}  // namespace stillfilm
