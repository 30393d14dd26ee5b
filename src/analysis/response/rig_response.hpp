// How small commands, and small waves at an inlet, show in a rig's readings. A signal goes as exp(iωt) here,
// as in the control literature, so a delay has a negative phase.
#pragma once

#include "control/rig.hpp"
#include "linalg/dense.hpp"

namespace stillfilm {

/// x⁺ = a x + b u and y = c x + d u once every interval, or dx/dt = a x + b u if that is 0.
struct SmallPlant {
  Matrix a, b, c, d;
  double interval = 0;
  /// The largest over the band, relative to each path's own response or a floor under that.
  double error = NAN;

  ComplexMatrix at(double frequency) const;
};

/// The inputs are the commands, and on a plate then the h − 1 of a plane wave at the inlet.
struct RigResponse {
  double band = 0;  ///< The highest frequency that grows, or else a typical one.
  std::vector<double> frequencies;
  std::vector<ComplexMatrix> values;  ///< Outputs × inputs.
  SmallPlant plant;
};

/// A small plant is made for half of this, since it is only tried at some frequencies.
inline constexpr double response_tolerance = 0.01;

/// Even frequencies to half as far again as the band, close enough to follow the phase of the longest
/// `delay`.
std::vector<double> response_frequencies(double band, double interval, double delay, long paths);

/// Of the linear film in a box, as a sampled controller sees it.
RigResponse box_response(const Rig& rig, const std::vector<Point>& outputs, const Monitor& monitor);

/// If it is not `sampled` it is in continuous time, with no hold and no delay of the readings, and has no
/// list of values.
RigResponse plate_response(const Rig& rig, const std::vector<Point>& outputs, bool sampled,
                           const Monitor& monitor);

}  // namespace stillfilm
